using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;

namespace XorPod.Analysis.Bursts;

/// <summary>The failures come at independent, uniform times, and rebuilds run between them.</summary>
internal sealed record BurstWindow(double Hours, RepairRules Repairs)
{
    public Func<IBurstTrial> TrialsOn(PlacedLayout placed)
    {
        var map = new RebuildMap(placed);
        double loneRepairHours = Repairs.LoneRepairHours(map);
        return () => new WindowTrial(this, map, loneRepairHours);
    }
}
