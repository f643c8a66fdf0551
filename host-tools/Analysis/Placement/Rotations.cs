using MathNet.Numerics;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Placement;

/// <summary>The placements that move base stripesets round the ring of devices.</summary>
internal static class Rotations
{
    private const int MostDraidBases = 48;
    private const int CandidatesPerBase = 24;

    /// <summary>Every rotation of each base, which gives every device every position equally often.</summary>
    public static int[][] Develop(IEnumerable<int[]> bases, int devices) =>
        [.. bases.SelectMany(stripeset =>
            Enumerable.Range(0, devices).Select(shift => Array.ConvertAll(stripeset, device => (device + shift) % devices)))];

    /// <summary>
    /// The left rotation: stripesets end to end round the ring. Where they would repeat they move on by one device, so
    /// that a count of devices with a factor in common with the width is still declustered. Any first part is balanced.
    /// </summary>
    public static int[][] Left(int devices, int width, int mostStripesets)
    {
        int cycle = devices / (int)Euclid.GreatestCommonDivisor(devices, width);
        return [.. Enumerable.Range(0, Math.Min(devices, mostStripesets))
            .Select(row => Enumerable.Range((row * width) + (row / cycle), width).Select(device => device % devices).ToArray())];
    }

    /// <summary>As in dRAID: random permutations and their rotations, keeping those that spread a rebuild most evenly.</summary>
    public static int[][] Draid(int devices, int width, int mostStripesets, int seed)
    {
        var random = new SplitMix(seed, stream: 0);
        int[] permutation = [.. Enumerable.Range(0, devices)];
        if (mostStripesets < devices)
        {
            random.Draw(permutation, devices);
            int[][] stripesets = [.. Left(devices, width, mostStripesets)
                .Select(row => Array.ConvertAll(row, device => permutation[device]))];
            Array.ForEach(stripesets, stripeset => random.Draw(stripeset, width));
            return stripesets;
        }

        var meetingsAtDistance = new long[devices];
        List<int[]> bases = [];
        while (bases.Count < Math.Min(Math.Min(MostDraidBases, devices / 2), mostStripesets / devices))
        {
            int[] best = Enumerable.Range(0, CandidatesPerBase)
                .Select(_ => random.Draw(permutation, width).ToArray())
                .MinBy(candidate => WithMeetingsOf(candidate, meetingsAtDistance).Sum(meetings => meetings * meetings))!;
            meetingsAtDistance = WithMeetingsOf(best, meetingsAtDistance);
            bases.Add(best);
        }

        return Develop(bases, devices);
    }

    private static long[] WithMeetingsOf(int[] stripeset, long[] meetingsAtDistance)
    {
        long[] sum = [.. meetingsAtDistance];
        foreach (int one in stripeset)
        {
            foreach (int other in stripeset)
            {
                sum[one >= other ? one - other : one - other + sum.Length]++;
            }
        }

        return sum;
    }
}
