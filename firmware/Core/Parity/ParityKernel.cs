using System;
using XorPod.Core.Layouts;

namespace XorPod.Core.Parity;

/// <summary>The firmware's XOR, shaped for nanoFramework's interpreter.</summary>
public sealed class ParityKernel : IParityKernel
{
    /// <inheritdoc/>
    public int ScratchBytes(Layout layout, int byteCount) => 0;

    /// <inheritdoc/>
    public void Encode(Layout layout, byte[][] cells, int cellLimit, int byteCount)
    {
        foreach (Stripe stripe in layout.Stripes)
        {
            byte[] parity = cells[stripe.Parity];
            Array.Clear(parity, 0, byteCount);
            foreach (int cell in stripe.Data)
            {
                if (cell < cellLimit)
                {
                    Add(cells[cell], parity, byteCount);
                }
            }
        }
    }

    /// <inheritdoc/>
    public void Combine(byte[][] sources, int sourceCount, byte[] target, int byteCount)
    {
        Array.Copy(sources[0], target, byteCount);
        for (int source = 1; source < sourceCount; source++)
        {
            Add(sources[source], target, byteCount);
        }
    }

    private static void Add(byte[] source, byte[] target, int byteCount)
    {
        for (int at = 0; at < byteCount; at++)
        {
            target[at] ^= source[at];
        }
    }
}
