namespace XorPod.Analysis.Bursts;

/// <summary>How failures that are spread at random divide between a part of the devices and the rest.</summary>
internal static class Hypergeometric
{
    private const double Negligible = 1e-150;

    /// <summary>The chance of each number of failures in the part, from <c>First</c> up.</summary>
    public static (int First, double[] Chances) Split(double part, double rest, int failures)
    {
        int fewest = (int)Math.Max(0, failures - rest);
        int most = (int)Math.Min(failures, part);
        int likeliest = Math.Clamp((int)((failures + 1) * (part + 1) / (part + rest + 2)), fewest, most);
        List<double> chances = [1];
        int first = likeliest;
        for (; first > fewest && chances[^1] > Negligible; first--)
        {
            chances.Add(chances[^1] / Rise(first - 1));
        }

        chances.Reverse();
        for (int count = likeliest; count < most && chances[^1] > Negligible; count++)
        {
            chances.Add(chances[^1] * Rise(count));
        }

        double total = chances.Sum();
        return (first, [.. chances.Select(chance => chance / total)]);

        double Rise(int count) => (part - count) * (failures - count) / ((count + 1) * (rest - failures + count + 1));
    }
}
