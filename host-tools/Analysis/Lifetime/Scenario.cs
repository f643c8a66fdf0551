using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;

namespace XorPod.Analysis.Lifetime;

/// <summary>A storage system and its mission: everything about a lifetime but the failures.</summary>
/// <param name="Placed">Under a policy, the form with the higher tolerance.</param>
internal sealed record Scenario(PlacedLayout Placed, RepairRules Repairs, double MissionHours)
{
    public int Enclosures { get; init; } = 1;

    public TolerancePolicy? Policy { get; init; }
}
