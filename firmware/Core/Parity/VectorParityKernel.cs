// The one file of Core that nanoFramework leaves out. It is here so that every host program can share it.
#if !NANOFRAMEWORK_1_0
using System;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using XorPod.Core.Layouts;

namespace XorPod.Core.Parity;

/// <summary>The host's XOR, on vector instructions. One instance serves one thread.</summary>
public sealed class VectorParityKernel : IParityKernel
{
    private const nuint VectorBytes = 32;

    private byte[][] _sources = [];

    /// <summary>What <see cref="ParityKernel"/> would keep, so that a simulated controller budgets like a real one.</summary>
    public int ScratchBytes(Layout layout, int byteCount) => new ParityKernel().ScratchBytes(layout, byteCount);

    /// <inheritdoc/>
    public void Encode(Layout layout, byte[][] cells, int cellLimit, int byteCount)
    {
        if (_sources.Length < layout.CellCount)
        {
            _sources = new byte[layout.CellCount][];
        }

        foreach (Stripe stripe in layout.Stripes)
        {
            int count = 0;
            foreach (int cell in stripe.Data)
            {
                if (cell < cellLimit)
                {
                    _sources[count++] = cells[cell];
                }
            }

            if (count > 0)
            {
                Combine(_sources, count, cells[stripe.Parity], byteCount);
            }
        }
    }

    /// <inheritdoc/>
    public void Combine(byte[][] sources, int sourceCount, byte[] target, int byteCount)
    {
        ReadOnlySpan<byte[]> used = sources.AsSpan(0, sourceCount);
        CheckLengths(used, target, byteCount);

        ref byte output = ref MemoryMarshal.GetArrayDataReference(target);
        nuint at = 0;
        for (; at + (4 * VectorBytes) <= (nuint)byteCount; at += 4 * VectorBytes)
        {
            Vector256<byte> a = default, b = default, c = default, d = default;
            foreach (byte[] source in used)
            {
                ref byte input = ref MemoryMarshal.GetArrayDataReference(source);
                a ^= Vector256.LoadUnsafe(ref input, at);
                b ^= Vector256.LoadUnsafe(ref input, at + VectorBytes);
                c ^= Vector256.LoadUnsafe(ref input, at + (2 * VectorBytes));
                d ^= Vector256.LoadUnsafe(ref input, at + (3 * VectorBytes));
            }

            a.StoreUnsafe(ref output, at);
            b.StoreUnsafe(ref output, at + VectorBytes);
            c.StoreUnsafe(ref output, at + (2 * VectorBytes));
            d.StoreUnsafe(ref output, at + (3 * VectorBytes));
        }

        for (; at < (nuint)byteCount; at += VectorBytes)
        {
            Vector256<byte> sum = default;
            foreach (byte[] source in used)
            {
                sum ^= Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(source), at);
            }

            sum.StoreUnsafe(ref output, at);
        }
    }

    // The loads and stores above check no bounds.
    private static void CheckLengths(ReadOnlySpan<byte[]> sources, byte[] target, int byteCount)
    {
        int shortest = target.Length;
        foreach (byte[] source in sources)
        {
            shortest = Math.Min(shortest, source.Length);
        }

        if (byteCount < 0 || byteCount > shortest || byteCount % (int)VectorBytes != 0)
        {
            throw new ArgumentOutOfRangeException(
                nameof(byteCount), byteCount, $"The count must be a multiple of {VectorBytes} within every buffer.");
        }
    }
}
#endif
