using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Sampling;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Placement;

/// <summary>
/// Lists the sets of devices that meet every stripe an even number of times. Up to two beyond the tolerance, these
/// are exactly the fatal sets from which no device can be left out.
/// </summary>
internal static class ZeroSumSets
{
    private const double MostLookups = 3e6;
    private const int MostSets = 200_000;

    /// <returns>Null if the layout is not plain XOR with one row per device, or the list would be too long.</returns>
    public static List<int[]>? Of(LayoutModel code, int size)
    {
        if (size < 2 || size > code.DeviceCount || Subsets.Count(code.DeviceCount, size - 2) > MostLookups
            || code.Equations is not { RowsPerDevice: 1 } layout)
        {
            return null;
        }

        long[] columns = HashedColumns(layout);
        ILookup<long, int[]> pairsBySum = Subsets.All(columns.Length, 2).ToLookup(pair => columns[pair[0]] ^ columns[pair[1]]);
        List<int[]> sets = [];
        int[] lowest = [.. Enumerable.Range(0, size - 2)];
        do
        {
            long sum = 0;
            foreach (int device in lowest)
            {
                sum ^= columns[device];
            }

            if (pairsBySum.Contains(sum))
            {
                sets.AddRange(
                    pairsBySum[sum].Where(pair => lowest.Length == 0 || pair[0] > lowest[^1]).Select(pair => (int[])[.. lowest, .. pair]));
            }
        }
        while (sets.Count <= MostSets && Subsets.Advance(lowest, columns.Length));

        // A sum of hashes could be zero by chance.
        FailureSet failed = code.NewFailureSet();
        return sets.Count <= MostSets ? sets.FindAll(set => failed.LosesData(set)) : null;
    }

    private static long[] HashedColumns(Layout layout)
    {
        var random = new SplitMix(seed: 0, stream: 0);
        var columns = new long[layout.DeviceCount];
        foreach (Stripe stripe in layout.Stripes)
        {
            long hash = (long)(random.NextFraction() * (1L << 53));
            foreach (int device in stripe.Data.Append(stripe.Parity))
            {
                columns[device] ^= hash;
            }
        }

        return columns;
    }
}
