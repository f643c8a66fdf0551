namespace XorPod.Analysis.Bursts;

/// <summary>How failures that are spread at random divide between a part of the devices and the rest.</summary>
internal static class Hypergeometric
{
    private const double Negligible = 1e-150;

    /// <summary>Puts the chance of each number of failures in the part at that index of <paramref name="chances"/>.</summary>
    /// <returns>The numbers whose chances are not negligible. No other entry is written.</returns>
    public static (int First, int Last) Split(double part, double rest, int failures, Span<double> chances)
    {
        int fewest = (int)Math.Max(0, failures - rest);
        int most = (int)Math.Min(failures, part);
        int first = Math.Clamp((int)((failures + 1) * (part + 1) / (part + rest + 2)), fewest, most);
        int last = first;
        double total = chances[first] = 1;
        for (; first > fewest && chances[first] > Negligible; first--)
        {
            total += chances[first - 1] = chances[first] / Rise(first - 1);
        }

        for (; last < most && chances[last] > Negligible; last++)
        {
            total += chances[last + 1] = chances[last] * Rise(last);
        }

        foreach (ref double chance in chances[first..(last + 1)])
        {
            chance /= total;
        }

        return (first, last);

        double Rise(int count) => (part - count) * (failures - count) / ((count + 1) * (rest - failures + count + 1));
    }
}
