using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Survival;

/// <summary>A stretch of a mission that is spent in one form of a layout.</summary>
/// <param name="Table">The robustness of that form.</param>
/// <param name="Hours">How long it lasts.</param>
public sealed record SchedulePhase(RobustnessTable Table, double Hours);
