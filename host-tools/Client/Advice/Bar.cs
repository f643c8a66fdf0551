using XorPod.Analysis.Survival;

namespace XorPod.Client.Advice;

/// <summary>What the lower tolerance must show. Getting it takes more than keeping it, so that the advice does not flap.</summary>
internal sealed class Bar(ServiceEvidence evidence, AdviceGoal goal)
{
    public const double ReleaseMarginNines = 0.5;
    public const double HoldHours = 90 * 24;

    public int Low { get; } = evidence.CapacityBytes.Keys.Min();

    public bool WouldLower => evidence.Tolerance > Low;

    /// <summary>Lowering looks twice as far, or wear could call for the way back a day later.</summary>
    public double AheadHours => WouldLower ? goal.LookaheadHours + Math.Max(goal.LookaheadHours, HoldHours) : goal.LookaheadHours;

    public double NinesNeeded => goal.TargetNines + (WouldLower ? ReleaseMarginNines : 0);

    /// <summary>
    /// Lowering must also leave room for the next failure and bad block, which come sooner or later even to a good batch.
    /// </summary>
    public bool IsClearedBy(Outlook outlook) => IsMetBy(outlook, outlook.Within(AheadHours))
        && (!WouldLower || outlook.Nines(Low, outlook.Within(AheadHours, more: 1)!.Value) >= goal.TargetNines);

    public bool IsMetBy(Outlook outlook, Threats? threats) => threats is { } known && outlook.Nines(Low, known) >= NinesNeeded;
}
