using XorPod.Analysis.Counting;
using XorPod.Analysis.Sampling;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Robustness;

/// <summary>Samples the rows that counting did not reach, on all cores, until every interval is narrow enough.</summary>
internal static class MonteCarlo
{
    private const int BatchSamples = 4096;
    private const int FirstBatches = 16;
    private const int MostBatchesAtOnce = 4096;

    /// <returns>The number of samples.</returns>
    public static long AppendRows(CheckMatrix matrix, List<RobustnessRow> rows, double precision, int seed)
    {
        var totals = new Moments[Enumeration.LargestSurvivable(matrix.Layout) + 1];
        int exactRows = rows.Count;
        long done = 0;
        for (int batches = FirstBatches; ;)
        {
            AddBatches(matrix, seed, done, batches, totals);
            done += batches;
            RobustnessRow[] sampled = [.. totals.Select((sums, failures) => ToRow(failures, sums, done * BatchSamples)).Skip(exactRows)];
            double widest = sampled.Max(row => Math.Max(row.High - row.LossProbability, row.LossProbability - row.Low));
            if (widest <= precision)
            {
                rows.AddRange([.. sampled.Select(row => NoSaferThan(rows[^1], row))]);
                return done * BatchSamples;
            }

            batches = (int)Math.Clamp(done * (Math.Pow(widest / precision, 2) - 1), 2, MostBatchesAtOnce);
        }
    }

    // Each batch has its own random stream and the sums are added in order, so the number of cores changes nothing.
    private static void AddBatches(CheckMatrix matrix, int seed, long firstBatch, int batches, Moments[] totals)
    {
        Layout layout = matrix.Layout;
        var results = new Moments[batches][];
        Parallel.For(0, batches, batch =>
        {
            IFailureSampler sampler = WeightedSampler.Suits(layout)
                ? new WeightedSampler(layout)
                : new PlainSampler(new XorFailureSet(matrix), layout.DeviceCount);
            var random = new SplitMix(seed, firstBatch + batch);
            Moments[] sums = results[batch] = new Moments[totals.Length];
            for (int sample = 0; sample < BatchSamples; sample++)
            {
                sampler.Sample(ref random, sums);
            }
        });
        foreach (Moments[] sums in results)
        {
            for (int failures = 0; failures < totals.Length; failures++)
            {
                totals[failures] = totals[failures].Plus(sums[failures]);
            }
        }
    }

    // Wilson's interval, for as many yes-or-no trials as would give the same variance. Unlike the mean plus or
    // minus its error, it holds when few samples saw a loss, and it has a width when none did.
    private static RobustnessRow ToRow(int failures, Moments sums, long samples)
    {
        double robustness = sums.Sum / samples;
        double loss = 1 - robustness;
        double variance = (sums.SumOfSquares / samples) - (robustness * robustness);
        double trials = variance > 1e-12 * robustness ? samples * Math.Max(1, loss * robustness / variance) : samples;
        (_, double low, double high) = Estimate.OfShare(loss, trials);
        return new RobustnessRow(failures, loss, robustness, low, high, RobustnessMethod.Sampled) { IsUpperBound = loss == 0 };
    }

    // More failures never make loss less likely, which noise could otherwise suggest.
    private static RobustnessRow NoSaferThan(RobustnessRow exact, RobustnessRow sampled) => sampled with
    {
        LossProbability = Math.Max(sampled.LossProbability, exact.LossProbability),
        Robustness = Math.Min(sampled.Robustness, exact.Robustness),
        Low = Math.Max(sampled.Low, exact.LossProbability),
        High = Math.Max(sampled.High, exact.LossProbability),
    };
}
