using System;
using XorPod.Core.Layouts;

namespace XorPod.OnDevice;

/// <summary>Parity the plain way, a byte and a source at a time, which the kernel must equal and outrun.</summary>
internal static class ByteLoop
{
    /// <summary>A buffer for each cell. Its contents depend only on the cell's number.</summary>
    public static byte[][] Cells(int count, int byteCount)
    {
        var cells = new byte[count][];
        for (int cell = 0; cell < count; cell++)
        {
            cells[cell] = Pattern.Of(cell, byteCount);
        }

        return cells;
    }

    public static void Encode(Layout layout, byte[][] cells, int byteCount)
    {
        foreach (Stripe stripe in layout.Stripes)
        {
            byte[] parity = cells[stripe.Parity];
            Array.Clear(parity, 0, byteCount);
            foreach (int cell in stripe.Data)
            {
                byte[] source = cells[cell];
                for (int at = 0; at < byteCount; at++)
                {
                    parity[at] = (byte)(parity[at] ^ source[at]);
                }
            }
        }
    }
}
