using XorPod.Analysis.Counting;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>Separate groups under a maximum-distance code. Mirrors are groups of one data device and one parity.</summary>
internal sealed class RaidModel(string name, RaidGroups groups, Lazy<LayoutForms>? forms)
    : LayoutModel(name, groups.Parity, groups.Count * groups.Width, groups.Count * groups.Data)
{
    public override double RebuildReads => groups.Data;

    public override Layout? Equations => forms?.Value.Low;

    internal override RaidGroups Groups => groups;

    internal override FailureSet NewFailureSet() => new GroupFailureSet(groups.Count, groups.Width, groups.Parity, sharedDevices: 0);

    internal override SurvivorCounts CountSurvivors(CountingEffort effort) => SurvivorCounts.OfClosedForm(GroupCounts.Raid(groups));
}
