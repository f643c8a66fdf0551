using System.Numerics;

namespace XorPod.Analysis.Robustness;

/// <summary>
/// The first two fatal sizes of a layout that survives two or three failures, without visiting the sets. A smallest
/// fatal set is one whose columns add up to zero, so it shows in a table of the sums of pairs. A set one larger
/// either adds up to zero itself or holds exactly one smallest set, since two would differ in a fatal pair.
/// </summary>
internal static class SmallFatalSets
{
    /// <summary>The fatal sets by size, from 0 to 4 or 5, for columns that are distinct and not zero.</summary>
    public static long[] Count<T>(T[] columns)
        where T : unmanaged, IBinaryInteger<T>
    {
        int n = columns.Length;
        var pairsBySum = new Dictionary<T, int>(n * n / 2);
        for (int first = 0; first < n; first++)
        {
            for (int second = first + 1; second < n; second++)
            {
                T sum = columns[first] ^ columns[second];
                pairsBySum[sum] = pairsBySum.GetValueOrDefault(sum) + 1;
            }
        }

        long zeroTriples = columns.Sum(column => (long)pairsBySum.GetValueOrDefault(column)) / 3;
        long zeroFours = pairsBySum.Values.Sum(pairs => (long)pairs * (pairs - 1) / 2) / 3;
        return zeroTriples > 0
            ? [0, 0, 0, zeroTriples, zeroFours + (zeroTriples * (n - 3))]
            : [0, 0, 0, 0, zeroFours, ZeroFives(columns, pairsBySum) + (zeroFours * (n - 4))];
    }

    private static long ZeroFives<T>(T[] columns, Dictionary<T, int> pairsBySum)
        where T : unmanaged, IBinaryInteger<T>
    {
        // Five columns of odd weight cannot cancel, which covers every punctured layout.
        if (columns.All(column => T.IsOddInteger(T.PopCount(column))))
        {
            return 0;
        }

        // Each such set is met 30 times: any of its 5 columns, with any of the 6 pairs among the rest.
        return columns.Sum(column => pairsBySum.Sum(pair => (long)pair.Value * pairsBySum.GetValueOrDefault(pair.Key ^ column))) / 30;
    }
}
