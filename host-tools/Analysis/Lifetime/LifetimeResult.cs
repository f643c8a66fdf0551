using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

internal enum SamplingMethod
{
    /// <summary>Plain where loss is common, and importance sampling elsewhere.</summary>
    Auto,
    Plain,
    Importance,
}

/// <summary>What became of all the enclosures of a scenario.</summary>
/// <param name="ExpectedBytesLost">Up to the first fatal failure of each enclosure or separate group.</param>
/// <param name="LowShare">The part of the mission that a policy spent at the lower tolerance.</param>
/// <param name="LossOverTime">The chance of loss by the end of each equal part of the mission.</param>
internal sealed record LifetimeResult(
    Estimate Loss,
    double ExpectedBytesLost,
    long Trials,
    SamplingMethod Method,
    double LowShare,
    double[] LossOverTime)
{
    /// <summary>The rows of a trace that lost data, where the repairs are not random.</summary>
    public IReadOnlyList<TraceRow> FatalFailures { get; init; } = [];

    /// <param name="enclosuresPerTrial">How many of the scenario's enclosures one trial of the tally covers.</param>
    public static LifetimeResult Of(Arena arena, Tally tally, Estimate lossPerTrial, int enclosuresPerTrial, SamplingMethod method)
    {
        int copies = arena.Scenario.Enclosures / enclosuresPerTrial;
        double trials = Math.Max(1, tally.Trials);
        double lowHours = new Player(arena).FaultlessLowHours + (tally.ExtraLowHours / trials / enclosuresPerTrial);
        return new LifetimeResult(
            lossPerTrial.InAnyOf(copies),
            tally.LostBytes * copies / trials,
            tally.Trials,
            method,
            lowHours / arena.Scenario.MissionHours,
            Array.ConvertAll(tally.LossesBy, losses => Hazards.InAnyOf(copies, losses / trials)));
    }
}
