namespace XorPod.Analysis.Survival;

/// <summary>How likely a mission is to lose data.</summary>
/// <param name="LossProbability">The probability of losing any data before the mission ends.</param>
/// <param name="Low">The result with every sampled robustness row at the safe end of its 99% interval.</param>
/// <param name="High">The result with every such row at the other end.</param>
/// <param name="MttdlHours">The mean time to data loss, or null if the failure rate or the tolerance changes with time.</param>
public sealed record SurvivalResult(double LossProbability, double Low, double High, double? MttdlHours)
{
    internal const double LeastLoss = 1e-300;

    /// <summary>The nines of survival: 3 for a loss probability of 0.001. At most 300.</summary>
    public double Nines => NinesOf(LossProbability);

    /// <summary>
    /// Whether the smallest fatal sets were too rare to count or to sample, or the loss is below 1e-300. The figures are
    /// then the cautious ones: <see cref="LossProbability"/> equals <see cref="High"/>, and the nines and the MTTDL are lower bounds.
    /// </summary>
    public bool IsUpperBound { get; init; }

    /// <summary>The part of <see cref="LossProbability"/> that falls in each phase of the mission.</summary>
    public IReadOnlyList<double> LossByPhase { get; init; } = [LossProbability];

    internal static double NinesOf(double lossProbability) => Math.Abs(Math.Log10(Math.Clamp(lossProbability, LeastLoss, 1)));

    /// <summary>A loss too rare for a double is not impossible, so it becomes a bound.</summary>
    internal SurvivalResult BoundedIfTiny() =>
        High < LeastLoss ? this with { LossProbability = LeastLoss, Low = 0, High = LeastLoss, IsUpperBound = true } : this;
}
