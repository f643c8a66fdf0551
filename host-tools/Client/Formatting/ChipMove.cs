namespace XorPod.Client.Formatting;

/// <summary>A chip that should go to another socket.</summary>
/// <param name="From">Its socket.</param>
/// <param name="To">The other socket.</param>
/// <param name="IsSwap">Whether that one holds a chip, which goes the other way.</param>
public sealed record ChipMove(int From, int To, bool IsSwap);
