namespace XorPod.Analysis.Repairs;

/// <summary>When a failed device was mended, by the clock of its trace.</summary>
/// <param name="IsWhole">Whether its data was whole again by then. Otherwise that is when its replacement came.</param>
internal sealed record RecordedRepair(double Hours, bool IsWhole);
