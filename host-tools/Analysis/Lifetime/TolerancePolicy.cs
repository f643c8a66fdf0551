using XorPod.Analysis.Layouts;
using XorPod.Core.Health;

namespace XorPod.Analysis.Lifetime;

/// <summary>What an enclosure can tell the host at a review.</summary>
/// <param name="HoursSinceSwitch">Null if the tolerance never changed.</param>
internal readonly record struct ServiceRecord(double Hours, int Failures, int FailuresInWindow, bool IsLow, double? HoursSinceSwitch);

/// <summary>
/// An adjustable layout starts at its higher tolerance. The host sets the tolerance at each review, and in between the
/// firmware raises it when too many devices fail within its window.
/// </summary>
/// <param name="Low">The form with the lower tolerance.</param>
/// <param name="AdvisesLow">The host's decision. It is called from many threads, and must depend on the record alone.</param>
internal sealed record TolerancePolicy(LayoutModel Low, double ReviewHours, Func<ServiceRecord, bool> AdvisesLow)
{
    public Policy Firmware { get; init; } = new();
}
