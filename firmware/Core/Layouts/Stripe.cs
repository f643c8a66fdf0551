namespace XorPod.Core.Layouts;

/// <summary>One XOR equation: the parity cell holds the XOR of the data cells.</summary>
/// <param name="parity">The cell that holds the parity.</param>
/// <param name="data">The cells that it covers. The stripe keeps this array.</param>
public sealed class Stripe(int parity, int[] data)
{
    /// <summary>The cell that holds the parity.</summary>
    public int Parity { get; } = parity;

    /// <summary>The cells that the parity covers. Do not change the array.</summary>
    public int[] Data { get; } = data;
}
