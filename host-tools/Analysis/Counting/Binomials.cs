using System.Numerics;

namespace XorPod.Analysis.Counting;

internal static class Binomials
{
    /// <summary>C(n, 0), C(n, 1), ..., C(n, n).</summary>
    public static IEnumerable<BigInteger> Row(int n)
    {
        BigInteger value = 1;
        for (int k = 0; k <= n; k++)
        {
            yield return value;
            value = value * (n - k) / (k + 1);
        }
    }

    public static BigInteger Choose(int n, int k) => Row(n).ElementAtOrDefault(k);

    /// <summary>The quotient to a double's precision, even where both numbers are beyond a double's range.</summary>
    public static double Ratio(BigInteger part, BigInteger whole)
    {
        int partShift = (int)Math.Max(0, part.GetBitLength() - 64);
        int wholeShift = (int)Math.Max(0, whole.GetBitLength() - 64);
        return Math.ScaleB((double)(part >> partShift) / (double)(whole >> wholeShift), partShift - wholeShift);
    }
}
