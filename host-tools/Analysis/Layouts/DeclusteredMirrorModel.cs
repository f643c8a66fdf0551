using XorPod.Analysis.Counting;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>Every two devices hold both copies of something, so any second failure loses data.</summary>
internal sealed class DeclusteredMirrorModel(string name, int pairs, Lazy<LayoutForms> forms)
    : LayoutModel(name, tolerance: 1, 2 * pairs, pairs)
{
    public override double RebuildReads => 1;

    public override Layout Equations => forms.Value.Low;

    internal override FailureSet NewFailureSet() => new GroupFailureSet(groups: 1, DeviceCount, parity: 1, sharedDevices: 0);

    internal override SurvivorCounts CountSurvivors(CountingEffort effort) => SurvivorCounts.OfClosedForm([1, DeviceCount]);
}
