using System.Numerics;

namespace XorPod.Analysis.Robustness;

/// <summary>What happens when a number of devices, chosen at random, have all failed.</summary>
/// <param name="Failures">The number of failed devices.</param>
/// <param name="LossProbability">The share of such sets that lose data.</param>
/// <param name="Robustness">The share that lose none. It is kept apart so that it stays accurate when it is tiny.</param>
/// <param name="Low">The lower end of the 99% interval of the loss probability; the value itself if that is exact.</param>
/// <param name="High">The upper end.</param>
/// <param name="Method">How the row was found.</param>
public sealed record RobustnessRow(
    int Failures,
    double LossProbability,
    double Robustness,
    double Low,
    double High,
    RobustnessMethod Method)
{
    /// <summary>Whether the row was counted and not sampled.</summary>
    public bool IsExact => Method != RobustnessMethod.Sampled;

    /// <summary>Whether no sample lost data, so that <see cref="High"/> is the figure to quote.</summary>
    public bool IsUpperBound { get; init; }

    /// <summary>The number of sets that lose data, in an exact row.</summary>
    public BigInteger? FatalSets { get; init; }

    /// <summary>The number of sets of this size, in an exact row.</summary>
    public BigInteger? AllSets { get; init; }
}
