namespace XorPod.Analysis.Placement;

/// <summary>The ways to choose which devices of an enclosure hold each stripeset.</summary>
internal enum PlacementKind
{
    Fixed,
    Rotate,
    Draid,
    Complete,
    OSodp,
    GSodp,
}
