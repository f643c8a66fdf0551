using System;
using XorPod.Core.Layouts;

namespace XorPod.Core.Parity;

/// <summary>
/// <c>punctured:3</c> and <c>tuned:3</c> at tolerance 3, the reference board's layouts, written out. Twelve data words
/// fit in local variables, which the interpreter reads far faster than array elements, and one set of byte offsets
/// serves all nine parities. A call for each parity would cost what that saves.
/// </summary>
internal static class UnrolledEncoder
{
    private const int CellCount = 21;
    private const int StripeCount = 9;

    // The equations below: each parity cell, then a bit for each data cell that it covers.
    private static readonly int[] Vertices =
    [
        15, (1 << 0) | (1 << 1) | (1 << 3) | (1 << 4),
        16, (1 << 0) | (1 << 5) | (1 << 6) | (1 << 8),
        17, (1 << 1) | (1 << 5) | (1 << 9) | (1 << 10),
        18, (1 << 6) | (1 << 9) | (1 << 12) | (1 << 13),
        19, (1 << 3) | (1 << 10) | (1 << 12) | (1 << 14),
        20, (1 << 4) | (1 << 8) | (1 << 13) | (1 << 14),
    ];

    private static readonly int[] LawlessColours =
    [
        2, (1 << 1) | (1 << 5) | (1 << 13) | (1 << 14),
        7, (1 << 3) | (1 << 4) | (1 << 6) | (1 << 9),
        11, (1 << 0) | (1 << 8) | (1 << 10) | (1 << 12),
    ];

    private static readonly int[] TunedColours =
    [
        2, (1 << 0) | (1 << 4) | (1 << 10) | (1 << 13),
        7, (1 << 3) | (1 << 5) | (1 << 8) | (1 << 9),
        11, (1 << 1) | (1 << 6) | (1 << 12) | (1 << 14),
    ];

    /// <summary>Whether the layout's table is one of those written out here, whatever its name.</summary>
    public static bool Encodes(Layout layout) =>
        layout.CellCount == CellCount && layout.Stripes.Length == StripeCount
        && Has(layout, Vertices) && (Has(layout, LawlessColours) || Has(layout, TunedColours));

    public static void Encode(Layout layout, byte[][] cells, int byteCount)
    {
        bool isTuned = Has(layout, TunedColours);
        byte[] c0 = cells[0], c1 = cells[1], c2 = cells[2], c3 = cells[3], c4 = cells[4], c5 = cells[5];
        byte[] c6 = cells[6], c7 = cells[7], c8 = cells[8], c9 = cells[9], c10 = cells[10], c11 = cells[11];
        byte[] c12 = cells[12], c13 = cells[13], c14 = cells[14], c15 = cells[15], c16 = cells[16], c17 = cells[17];
        byte[] c18 = cells[18], c19 = cells[19], c20 = cells[20];
        for (int i0 = 0; i0 < byteCount; i0 += WordLoops.WordBytes)
        {
            int i1 = i0 + 1, i2 = i0 + 2, i3 = i0 + 3, i4 = i0 + 4, i5 = i0 + 5, i6 = i0 + 6, i7 = i0 + 7;
            long w0 = BitConverter.ToInt64(c0, i0), w1 = BitConverter.ToInt64(c1, i0);
            long w3 = BitConverter.ToInt64(c3, i0), w4 = BitConverter.ToInt64(c4, i0);
            long w5 = BitConverter.ToInt64(c5, i0), w6 = BitConverter.ToInt64(c6, i0);
            long w8 = BitConverter.ToInt64(c8, i0), w9 = BitConverter.ToInt64(c9, i0);
            long w10 = BitConverter.ToInt64(c10, i0), w12 = BitConverter.ToInt64(c12, i0);
            long w13 = BitConverter.ToInt64(c13, i0), w14 = BitConverter.ToInt64(c14, i0);
            long x;

            x = w0 ^ w1 ^ w3 ^ w4;
            c15[i0] = (byte)x; c15[i1] = (byte)(x >> 8); c15[i2] = (byte)(x >> 16); c15[i3] = (byte)(x >> 24);
            c15[i4] = (byte)(x >> 32); c15[i5] = (byte)(x >> 40); c15[i6] = (byte)(x >> 48); c15[i7] = (byte)(x >> 56);

            x = w0 ^ w5 ^ w6 ^ w8;
            c16[i0] = (byte)x; c16[i1] = (byte)(x >> 8); c16[i2] = (byte)(x >> 16); c16[i3] = (byte)(x >> 24);
            c16[i4] = (byte)(x >> 32); c16[i5] = (byte)(x >> 40); c16[i6] = (byte)(x >> 48); c16[i7] = (byte)(x >> 56);

            x = w1 ^ w5 ^ w9 ^ w10;
            c17[i0] = (byte)x; c17[i1] = (byte)(x >> 8); c17[i2] = (byte)(x >> 16); c17[i3] = (byte)(x >> 24);
            c17[i4] = (byte)(x >> 32); c17[i5] = (byte)(x >> 40); c17[i6] = (byte)(x >> 48); c17[i7] = (byte)(x >> 56);

            x = w6 ^ w9 ^ w12 ^ w13;
            c18[i0] = (byte)x; c18[i1] = (byte)(x >> 8); c18[i2] = (byte)(x >> 16); c18[i3] = (byte)(x >> 24);
            c18[i4] = (byte)(x >> 32); c18[i5] = (byte)(x >> 40); c18[i6] = (byte)(x >> 48); c18[i7] = (byte)(x >> 56);

            x = w3 ^ w10 ^ w12 ^ w14;
            c19[i0] = (byte)x; c19[i1] = (byte)(x >> 8); c19[i2] = (byte)(x >> 16); c19[i3] = (byte)(x >> 24);
            c19[i4] = (byte)(x >> 32); c19[i5] = (byte)(x >> 40); c19[i6] = (byte)(x >> 48); c19[i7] = (byte)(x >> 56);

            x = w4 ^ w8 ^ w13 ^ w14;
            c20[i0] = (byte)x; c20[i1] = (byte)(x >> 8); c20[i2] = (byte)(x >> 16); c20[i3] = (byte)(x >> 24);
            c20[i4] = (byte)(x >> 32); c20[i5] = (byte)(x >> 40); c20[i6] = (byte)(x >> 48); c20[i7] = (byte)(x >> 56);

            x = isTuned ? w0 ^ w4 ^ w10 ^ w13 : w1 ^ w5 ^ w13 ^ w14;
            c2[i0] = (byte)x; c2[i1] = (byte)(x >> 8); c2[i2] = (byte)(x >> 16); c2[i3] = (byte)(x >> 24);
            c2[i4] = (byte)(x >> 32); c2[i5] = (byte)(x >> 40); c2[i6] = (byte)(x >> 48); c2[i7] = (byte)(x >> 56);

            x = isTuned ? w3 ^ w5 ^ w8 ^ w9 : w3 ^ w4 ^ w6 ^ w9;
            c7[i0] = (byte)x; c7[i1] = (byte)(x >> 8); c7[i2] = (byte)(x >> 16); c7[i3] = (byte)(x >> 24);
            c7[i4] = (byte)(x >> 32); c7[i5] = (byte)(x >> 40); c7[i6] = (byte)(x >> 48); c7[i7] = (byte)(x >> 56);

            x = isTuned ? w1 ^ w6 ^ w12 ^ w14 : w0 ^ w8 ^ w10 ^ w12;
            c11[i0] = (byte)x; c11[i1] = (byte)(x >> 8); c11[i2] = (byte)(x >> 16); c11[i3] = (byte)(x >> 24);
            c11[i4] = (byte)(x >> 32); c11[i5] = (byte)(x >> 40); c11[i6] = (byte)(x >> 48); c11[i7] = (byte)(x >> 56);
        }
    }

    private static bool Has(Layout layout, int[] equations)
    {
        for (int index = 0; index < equations.Length; index += 2)
        {
            if (!layout.IsParity(equations[index]) || Covered(layout.StripeOfParity(equations[index])) != equations[index + 1])
            {
                return false;
            }
        }

        return true;
    }

    private static int Covered(Stripe stripe)
    {
        int cells = 0;
        foreach (int cell in stripe.Data)
        {
            cells |= 1 << cell;
        }

        return cells;
    }
}
