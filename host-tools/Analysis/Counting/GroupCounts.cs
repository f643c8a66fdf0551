using System.Numerics;

namespace XorPod.Analysis.Counting;

/// <summary>Survivable sets of layouts made of groups, as the coefficients of a polynomial in the number of failures.</summary>
internal static class GroupCounts
{
    /// <summary>One group's polynomial to the power of the groups, which is the paper's RAID 6 and 6+1 sums for any parity.</summary>
    public static BigInteger[] Raid(RaidGroups groups) => Power([.. Binomials.Row(groups.Width).Take(groups.Parity + 1)], groups.Count);

    /// <summary>No array has two failures, with or without the shared device; or one has, and the shared device works.</summary>
    public static BigInteger[] SharedParity(int arrays, int width)
    {
        var counts = new BigInteger[arrays + 2];
        foreach ((int size, BigInteger singles) in Power([1, width], arrays).Index())
        {
            counts[size] += singles;
            counts[size + 1] += singles;
        }

        foreach ((int size, BigInteger others) in Power([1, width], arrays - 1).Index())
        {
            counts[size + 2] += arrays * Binomials.Choose(width, 2) * others;
        }

        return counts;
    }

    // J. C. P. Miller's recurrence, for a polynomial that starts with 1. It takes one short sum for each coefficient.
    private static BigInteger[] Power(BigInteger[] polynomial, int exponent)
    {
        var power = new BigInteger[((polynomial.Length - 1) * exponent) + 1];
        power[0] = 1;
        for (int size = 1; size < power.Length; size++)
        {
            for (int term = 1; term < polynomial.Length && term <= size; term++)
            {
                power[size] += ((term * (exponent + 1)) - size) * polynomial[term] * power[size - term];
            }

            power[size] /= size;
        }

        return power;
    }
}
