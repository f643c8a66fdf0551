using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;

namespace XorPod.Analysis.Lifetime;

/// <summary>The smallest part of a scenario that lives on its own: an enclosure, or one of its separate groups. Threads share it.</summary>
internal sealed class Arena
{
    public Arena(Scenario scenario)
    {
        PlacedLayout.CheckEnclosures(scenario.Enclosures);
        Scenario = scenario;
        PlacedLayout part = scenario.Policy is null ? scenario.Repairs.IndependentPart(scenario.Placed) : scenario.Placed;
        Map = new RebuildMap(part);
        LowMap = scenario.Policy is { } policy ? new RebuildMap(part with { Code = policy.Low }) : Map;
        PerEnclosure = scenario.Placed.Devices / part.Devices;
        LoneRepairHours = scenario.Repairs.LoneRepairHours(Map);
        RepairRules repairs = scenario.Repairs;
        bool loneFailuresMatter = repairs.MttrHours is not null
            || repairs.SparesCanRunOut
            || (repairs.LatentErrorHours is not null && LowMap.Placed.Code.Tolerance == 1);
        HarmlessGapHours = loneFailuresMatter ? double.PositiveInfinity : Math.Max(LoneRepairHours, repairs.LoneRepairHours(LowMap));
    }

    public Scenario Scenario { get; }

    public RebuildMap Map { get; }

    /// <summary>The form that a policy lowers the tolerance to.</summary>
    public RebuildMap LowMap { get; }

    public int Devices => Map.Placed.Devices;

    public int PerEnclosure { get; }

    public double LoneRepairHours { get; }

    /// <summary>A failure in a whole arena leaves no mark if the next comes later than this, so it need not be played.</summary>
    public double HarmlessGapHours { get; }
}
