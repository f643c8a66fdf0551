using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace XorPod.Analysis.Counting;

/// <summary>
/// The first fatal sizes of a layout that survives two or three failures, without visiting the sets. A set is fatal
/// when the columns of some part of it add up to zero, and such parts show in tables of the sums of pairs and triples.
/// </summary>
internal static class SmallFatalSets
{
    public const int LargestSize = 6;

    private const int Buckets = 64;

    /// <summary>
    /// The fatal sets by size, from 0 to 4, or to 6 if no triple is fatal. The columns must be distinct and not zero.
    /// Each size is worked out only when it is asked for.
    /// </summary>
    public static IEnumerable<long> Count<T>(T[] columns)
        where T : unmanaged, IBinaryInteger<T>
    {
        int n = columns.Length;
        Dictionary<T, int> pairsBySum =
            columns.SelectMany((first, index) => columns[..index], (first, second) => first ^ second).CountBy(sum => sum).ToDictionary();
        long zeroTriples = columns.Sum(column => (long)pairsBySum.GetValueOrDefault(column)) / 3;
        long zeroFours = pairsBySum.Values.Sum(pairs => (long)pairs * (pairs - 1) / 2) / 3;

        // A set one larger than the smallest holds one zero part at most, since two would differ in a fatal pair.
        foreach (long sets in (long[])[0, 0, 0, zeroTriples, zeroFours + (zeroTriples * (n - 3))])
        {
            yield return sets;
        }

        if (zeroTriples > 0)
        {
            yield break;
        }

        long zeroFives = ZeroFives(columns, pairsBySum);
        yield return zeroFives + (zeroFours * (n - 4));

        // Equal triples are the halves of a zero six, or the halves of a zero four with one more column in both.
        long zeroSixes = (PairsOfEqualTriples(columns) - (3 * zeroFours * (n - 4))) / 10;

        // Only three pairs with one sum make a six with several zero parts. It has three, so it is counted twice too often.
        long threeEqualPairs = pairsBySum.Values.Sum(pairs => (long)pairs * (pairs - 1) * (pairs - 2) / 6);
        yield return zeroSixes + (zeroFives * (n - 5)) + (zeroFours * (n - 4) * (n - 5) / 2) - (2 * threeEqualPairs);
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

    // The millions of sums are taken one bucket at a time, which keeps their table in the cache.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long PairsOfEqualTriples<T>(T[] columns)
        where T : unmanaged, IBinaryInteger<T>
    {
        int[] bucketOf = Array.ConvertAll(columns, BucketOf);
        int[][] inBucket = [.. Enumerable.Range(0, Buckets)
            .Select(bucket => Enumerable.Range(0, columns.Length).Where(index => bucketOf[index] == bucket).ToArray())];
        var triplesBySum = new Dictionary<T, int>();
        long pairs = 0;
        for (int bucket = 0; bucket < Buckets; bucket++, triplesBySum.Clear())
        {
            for (int first = 0; first < columns.Length; first++)
            {
                for (int second = 0; second < first; second++)
                {
                    int[] thirds = inBucket[bucket ^ bucketOf[first] ^ bucketOf[second]];
                    for (int at = 0; at < thirds.Length && thirds[at] < second; at++)
                    {
                        T sum = columns[first] ^ columns[second] ^ columns[thirds[at]];
                        pairs += CollectionsMarshal.GetValueRefOrAddDefault(triplesBySum, sum, out _)++;
                    }
                }
            }
        }

        return pairs;
    }

    /// <summary>A linear hash: the bucket of a sum is the sum of the buckets.</summary>
    private static int BucketOf<T>(T column)
        where T : unmanaged, IBinaryInteger<T> =>
        T.IsZero(column) ? 0 : (int.CreateTruncating(column) & (Buckets - 1)) ^ BucketOf(column >>> int.Log2(Buckets));
}
