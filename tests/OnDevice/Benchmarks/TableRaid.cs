namespace XorPod.OnDevice.Benchmarks;

/// <summary>
/// RAID 6+1 on as many devices as <c>punctured:3</c>: three stripes of four data and three parity devices, over
/// GF(256). Each coefficient has a table, and one pass makes all three parities, which suits the interpreter best.
/// </summary>
internal sealed class TableRaid
{
    private const int Width = 7;
    private const int DataPerStripe = 4;
    private const int Polynomial = 0x11D;

    private readonly byte[] _times2 = Table(1);
    private readonly byte[] _times4 = Table(2);
    private readonly byte[] _times8 = Table(3);
    private readonly byte[] _times16 = Table(4);
    private readonly byte[] _times64 = Table(6);

    /// <summary>Whether the parities at one offset are the sums of their stripe's data times powers of 1, 2 and 4.</summary>
    public static bool HoldsAt(byte[][] cells, int at)
    {
        bool holds = true;
        for (int first = 0; first < cells.Length; first += Width)
        {
            for (int parity = 0; parity < Width - DataPerStripe; parity++)
            {
                int sum = 0;
                for (int data = 0; data < DataPerStripe; data++)
                {
                    sum ^= Doubled(cells[first + data][at], parity * data);
                }

                holds &= sum == cells[first + DataPerStripe + parity][at];
            }
        }

        return holds;
    }

    public void Encode(byte[][] cells, int byteCount)
    {
        byte[] times2 = _times2, times4 = _times4, times8 = _times8, times16 = _times16, times64 = _times64;
        for (int first = 0; first < cells.Length; first += Width)
        {
            byte[] d0 = cells[first], d1 = cells[first + 1], d2 = cells[first + 2], d3 = cells[first + 3];
            byte[] p = cells[first + 4], q = cells[first + 5], r = cells[first + 6];
            for (int at = 0; at < byteCount; at++)
            {
                int a = d0[at], b = d1[at], c = d2[at], d = d3[at];
                p[at] = (byte)(a ^ b ^ c ^ d);
                q[at] = (byte)(a ^ times2[b] ^ times4[c] ^ times8[d]);
                r[at] = (byte)(a ^ times4[b] ^ times16[c] ^ times64[d]);
            }
        }
    }

    private static byte[] Table(int doublings)
    {
        var table = new byte[256];
        for (int value = 0; value < table.Length; value++)
        {
            table[value] = (byte)Doubled(value, doublings);
        }

        return table;
    }

    private static int Doubled(int value, int times)
    {
        for (; times > 0; times--)
        {
            value = (value << 1) ^ (value >= 0x80 ? Polynomial : 0);
        }

        return value;
    }
}
