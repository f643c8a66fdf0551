using System.Numerics;
using System.Runtime.CompilerServices;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Search;

/// <summary>
/// Chooses which devices of a code are its parities. That changes no fatal set, but it changes the number of stripes that each
/// data device is in, and so the XORs of a write and the reads of a rebuild.
/// </summary>
internal static class ParityChoice
{
    /// <summary>Anneals over the choices. If the code has more columns than there are devices, the heaviest are dropped.</summary>
    /// <returns>Null if the columns need fewer stripes.</returns>
    public static ColumnTable? Lightest(ReadOnlySpan<int> code, int stripes, int devices, int moves, SplitMix random)
    {
        int[] columns = code.ToArray();
        for (int stripe = 0; stripe < stripes; stripe++)
        {
            int at = Array.FindIndex(columns, stripe, column => ((column >> stripe) & 1) != 0);
            if (at < 0)
            {
                return null;
            }

            MakeParity(columns, at, stripe);
        }

        int[] best = [.. columns];
        int xors = XorsOfLightest(columns.AsSpan(stripes), devices - stripes);
        int least = xors;
        for (int move = 0; move < moves; move++)
        {
            (int at, int stripe) = (stripes + random.Below(columns.Length - stripes), random.Below(stripes));
            if (((columns[at] >> stripe) & 1) == 0)
            {
                continue;
            }

            int limit = xors;
            while (random.NextFraction() < 0.7)
            {
                limit++;
            }

            MakeParity(columns, at, stripe);
            int next = XorsOfLightest(columns.AsSpan(stripes), devices - stripes);
            if (next > limit)
            {
                MakeParity(columns, at, stripe);
                continue;
            }

            xors = next;
            if (xors < least)
            {
                (best, least) = ([.. columns], xors);
            }
        }

        return new ColumnTable(stripes, [.. best[stripes..].OrderBy(int.PopCount).Take(devices - stripes).Select(column => (ulong)column)]);
    }

    /// <summary>Adds a stripe to the others that the column is in, which leaves it in that one alone, and swaps it to the front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MakeParity(int[] columns, int at, int stripe)
    {
        int others = columns[at] ^ (1 << stripe);
        for (int index = 0; index < columns.Length; index++)
        {
            columns[index] ^= ((columns[index] >> stripe) & 1) * others;
        }

        (columns[at], columns[stripe]) = (columns[stripe], columns[at]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int XorsOfLightest(ReadOnlySpan<int> columns, int count)
    {
        Span<int> byWeight = stackalloc int[16];
        foreach (int column in columns)
        {
            byWeight[BitOperations.PopCount((uint)column)]++;
        }

        int xors = 0;
        for (int weight = 0; count > 0; weight++)
        {
            xors += weight * Math.Min(count, byWeight[weight]);
            count -= byWeight[weight];
        }

        return xors;
    }
}
