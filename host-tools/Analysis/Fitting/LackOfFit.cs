using MathNet.Numerics;

namespace XorPod.Analysis.Fitting;

/// <summary>The failures seen between two ages, and those that a model expects of the devices that were watched then.</summary>
internal sealed record AgeBand(double FromHours, double UntilHours, double Observed, double Expected);

/// <summary>
/// Whether a model's failure rate follows the data's course with age. The Poisson deviance of the bands is taken as
/// chi-squared with one degree of freedom fewer than there are bands, which errs towards the model.
/// </summary>
/// <param name="Rejected">The difference is both too large for chance and large enough to matter.</param>
internal sealed record LackOfFit(bool Rejected, double PValue, IReadOnlyList<AgeBand> Bands)
{
    private const double Significance = 0.01;

    /// <summary>A huge fleet shows differences that no decision would feel.</summary>
    private const double RatioThatMatters = 1.25;

    private const int LeastBands = 3;
    private const int LeastFailuresInBand = 3;

    /// <summary>The shares of the failures at which bands end. They are narrow at the ends, where a second mode first shows.</summary>
    private static readonly double[] Cuts = [0.02, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92, 0.98];

    public AgeBand Worst() => Bands.MaxBy(Deviance)!;

    /// <summary>Null if the failures are too few to tell.</summary>
    /// <param name="lifeOf">Each row's law, in hours.</param>
    public static LackOfFit? Test(LifeData data, Func<int, FittedLife> lifeOf)
    {
        double[] ends = [.. EndsOfBands(data).Select(age => age * data.HoursPerUnit)];
        if (ends.Length < LeastBands)
        {
            return null;
        }

        (double[] observed, double[] expected) = (new double[ends.Length], new double[ends.Length]);
        for (int row = 0; row < data.Rows; row++)
        {
            if (data.Counts[row] > 0)
            {
                Tally(data, row, lifeOf(row), ends, observed, expected);
            }
        }

        AgeBand[] bands = [.. ends.Select((end, band) => new AgeBand(band == 0 ? 0 : ends[band - 1], end, observed[band], expected[band]))];
        double deviance = bands.Sum(Deviance);
        if (!double.IsFinite(deviance))
        {
            return null;
        }

        double pValue = SpecialFunctions.GammaUpperRegularized((bands.Length - 1) / 2.0, Math.Max(deviance, 0) / 2);
        bool matters = bands.Any(band => Math.Abs(Math.Log(band.Observed / band.Expected)) > Math.Log(RatioThatMatters));
        return new LackOfFit(pValue < Significance && matters, pValue, bands);
    }

    private static double Deviance(AgeBand band) =>
        2 * (band.Expected - band.Observed + (band.Observed > 0 ? band.Observed * Math.Log(band.Observed / (band.Expected + 1e-300)) : 0));

    /// <summary>A band ends halfway to the next failure, so that ages which were rounded fall on the right side.</summary>
    private static IEnumerable<double> EndsOfBands(LifeData data)
    {
        int[] rows = [.. Enumerable.Range(0, data.Rows).Where(row => data.Failed[row] && data.Counts[row] > 0)];
        double[] times = Array.ConvertAll(rows, row => data.Times[row]);
        Array.Sort(times, rows);
        (double failures, double seen, double seenBefore) = (data.Failures, 0, 0);
        for (int index = 0; index + 1 < rows.Length; index++)
        {
            seen += data.Counts[rows[index]];
            bool isRoom = times[index + 1] > times[index] && Math.Min(seen - seenBefore, failures - seen) >= LeastFailuresInBand;
            if (isRoom && PassesCut(seenBefore / failures, seen / failures))
            {
                seenBefore = seen;
                yield return data.IsInterval(rows[index]) ? times[index] : (times[index] + times[index + 1]) / 2;
            }
        }

        yield return data.Times.Max();
    }

    private static bool PassesCut(double from, double until) => Array.Exists(Cuts, cut => cut > from && cut <= until);

    private static void Tally(LifeData data, int row, FittedLife life, double[] ends, double[] observed, double[] expected)
    {
        (double count, double end) = (data.Counts[row], data.Times[row] * data.HoursPerUnit);
        double atEntry = life.CumulativeHazard(data.EntryOf(row) * data.HoursPerUnit);
        double atEnd = life.CumulativeHazard(end);
        double atLastGood = data.IsInterval(row) ? life.CumulativeHazard(data.LastGoodOf(row) * data.HoursPerUnit) : atEnd;
        double chance = FittedLife.ChanceOf(atEnd - atLastGood);
        double from = 0;
        for (int band = 0; band < ends.Length; band++)
        {
            bool isLast = ends[band] >= end;
            double until = isLast ? atEnd : life.CumulativeHazard(ends[band]);
            expected[band] += count * Math.Max(0, Math.Min(until, atLastGood) - Math.Max(from, atEntry));
            if (chance > 0 && until > atLastGood)
            {
                // A failure within an interval is spread over it as the model would have it, and so is the time at risk.
                double start = Math.Max(from, atLastGood);
                double share = Math.Exp(atLastGood - start) * FittedLife.ChanceOf(until - start) / chance;
                observed[band] += count * share;
                expected[band] += count * Math.Max(0, share - (until - start) * (1 - chance) / chance);
            }

            if (isLast)
            {
                observed[band] += data.Failed[row] && !(chance > 0) ? count : 0;
                return;
            }

            from = until;
        }
    }
}
