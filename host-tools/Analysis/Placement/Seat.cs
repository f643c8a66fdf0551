namespace XorPod.Analysis.Placement;

/// <summary>A device's place in one stripeset. The position is the device of the layout that it holds there.</summary>
internal readonly record struct Seat(int Stripeset, int Position);
