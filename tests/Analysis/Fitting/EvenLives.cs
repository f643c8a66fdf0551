using XorPod.Analysis.Fitting;

namespace XorPod.Analysis.Tests.Fitting;

/// <summary>Lives from the fractions of two irrational multiples, so that any language can make the same ones.</summary>
internal static class EvenLives
{
    public static LifeData Plain() => Censored(Numbers(60).Select(i => Weibull(U(i), 1.7, 1000)), 1200);

    public static LifeData Competing() =>
        Censored(Numbers(400).Select(i => Math.Min(Weibull(U(i), 0.6, 20000), Weibull(V(i), 5, 1000))), 1100);

    public static LifeData Mixed() =>
        Censored(Numbers(400).Select(i => V(i) < 0.2 ? Weibull(U(i), 1.3, 50) : Weibull(U(i), 3, 1000)), 1200);

    /// <summary>Watched for 600 hours from an age of up to 900, if they lived that long.</summary>
    public static LifeData Late()
    {
        int[] seen = [.. Numbers(300).Where(i => InBatch(i) > 900 * V(i))];
        return Of(seen, i => 900 * V(i), i => Math.Min(InBatch(i), 900 * V(i) + 600), i => InBatch(i) < 900 * V(i) + 600);
    }

    /// <summary>Inspected three times, at one of three paces.</summary>
    public static LifeData Inspected(int devices, double latestEntry)
    {
        double Entry(int i) => latestEntry * V(i);
        double Step(int i) => 150 + 100 * (i % 3);
        double Passed(int i) => Math.Floor((InBatch(i) - Entry(i)) / Step(i));
        int[] seen = [.. Numbers(devices).Where(i => InBatch(i) > Entry(i))];
        return Of(seen, Entry, i => Entry(i) + Math.Min(3, Passed(i) + 1) * Step(i), i => Passed(i) < 3) with
        {
            LastGood = [.. seen.Select(i => Entry(i) + Math.Min(3, Passed(i)) * Step(i))],
        };
    }

    public static double Weibull(double fraction, double shape, double scale) => scale * Math.Pow(-Math.Log(1 - fraction), 1 / shape);

    public static LifeData Censored(IEnumerable<double> lives, double end)
    {
        double[] all = [.. lives];
        return new LifeData([.. all.Select(life => Math.Min(life, end))], [.. all.Select(life => life < end)], [.. all.Select(_ => 1.0)]);
    }

    private static IEnumerable<int> Numbers(int count) => Enumerable.Range(1, count);

    private static double U(int i) => i * 0.6180339887498949 % 1;

    private static double V(int i) => i * 0.7548776662466927 % 1;

    private static double InBatch(int i) => Weibull(U(i), 1.7, i % 2 == 1 ? 600 : 1000);

    private static LifeData Of(int[] seen, Func<int, double> entry, Func<int, double> time, Func<int, bool> failed) =>
        new([.. seen.Select(time)], [.. seen.Select(failed)], [.. seen.Select(_ => 1.0)])
        {
            Entries = [.. seen.Select(entry)],
            Covariates = [new("batch", [.. seen.Select(i => i % 2.0)], ["0", "1"])],
        };
}
