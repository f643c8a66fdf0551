namespace XorPod.Analysis.Planning;

/// <summary>The chance that some chips failing at once lose data.</summary>
/// <param name="Failures">The number of chips that fail.</param>
/// <param name="LossProbability">The chance with the placement.</param>
/// <param name="FixedLossProbability">The chance with as many fixed copies of the layout as fit.</param>
public sealed record PlacementCost(int Failures, double LossProbability, double FixedLossProbability);
