namespace XorPod.Client.Advice;

/// <summary>What the operator asks of the array.</summary>
internal sealed record AdviceGoal
{
    public double TargetNines { get; init; } = 5;

    public double MissionHours { get; init; } = 5 * 8766;

    /// <summary>From a chip's failure until its replacement is rebuilt.</summary>
    public double RepairHours { get; init; } = 24;

    /// <summary>How far wear and age are projected: at least the time until the next advice is acted on.</summary>
    public double LookaheadHours { get; init; } = 90 * 24;

    /// <summary>The one-sided confidence of the upper bound on the failure rate.</summary>
    public double Confidence { get; init; } = 0.95;
}
