namespace XorPod.Analysis.Placement;

/// <summary>The chance that some chips failing at once lose data, beside that of as many fixed copies of the layout as fit.</summary>
internal sealed record PlacementCost(int Failures, double LossProbability, double FixedLossProbability);
