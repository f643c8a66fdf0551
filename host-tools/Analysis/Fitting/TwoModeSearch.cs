using MathNet.Numerics.LinearAlgebra;
using static XorPod.Analysis.Fitting.TwoModes;

namespace XorPod.Analysis.Fitting;

/// <summary>Fits two Weibull laws. Their likelihood has several peaks, so it is climbed from many starts.</summary>
internal static class TwoModeSearch
{
    private const int LeastFailures = 6;
    private const int MostSteps = 80;
    private const int PeaksTried = 3;

    /// <summary>A logarithm this uncertain belongs to a mode that the data does not show.</summary>
    private const double RunawayVariance = 1e4;

    /// <summary>The shares of the failures that a start gives to the first mode.</summary>
    private static readonly double[] Splits = [0.05, 0.25, 0.5, 0.75, 0.95];

    private static readonly Form Competing =
        new(ModeKind.Competing, [FirstScale, FirstShape, SecondScale, SecondShape], [(0.5, 3), (1, 7), (0.7, 1.5)]);

    /// <summary>The later forms are for a main population with too few failures for a shape, or with none.</summary>
    private static readonly Form[] Mixtures =
    [
        new(ModeKind.Mixture, [FirstScale, FirstShape, SecondScale, SecondShape, Odds], [(1, 1), (1, 4), (3, 3)]),
        new(ModeKind.Mixture, [FirstScale, FirstShape, SecondScale, Odds], [(1, 1)]),
        new(ModeKind.Mixture, [FirstScale, FirstShape, Odds], [(1, 1)]),
    ];

    /// <param name="single">The fit of one Weibull law, without covariates.</param>
    /// <param name="kind">Null for the kind with the better Akaike criterion.</param>
    public static WeibullFit Fit(WeibullFit single, ModeKind? kind = null)
    {
        LifeData data = single.Data;
        if (data.Failures < LeastFailures || single.ScaleIsLowerBound)
        {
            throw new ArgumentException($"Two modes need {LeastFailures} failures or more, at different ages. Fit one mode.");
        }

        var terms = LifeTerms.Of(data);
        LifeTerms coarse = terms.Coarse();
        LifeTerms plain = coarse.WithoutIntervals();
        Peak? Best(params Form[] forms) => forms.SelectMany(form => Starts(form, plain, single).Select(start => Climb(coarse, form, start)))
            .OfType<Peak>()
            .OrderByDescending(peak => peak.Value)
            .DistinctBy(peak => Math.Round(peak.Value, 3))
            .Take(PeaksTried)
            .Select(peak => Climb(terms, peak.Form, peak.Coefficients))
            .FirstOrDefault(peak => peak?.Value > single.LogLikelihood);

        Peak?[] peaks = [kind == ModeKind.Mixture ? null : Best(Competing), kind == ModeKind.Competing ? null : Best(Mixtures)];
        Peak best = peaks.OfType<Peak>().MaxBy(peak => peak.Value - peak.Form.Free.Length)
            ?? throw new ArgumentException("The data does not show two modes: no pair of laws fits it better than one. Fit one mode.");
        TwoModes modes = InOrder(best, Math.Log(data.HoursPerUnit));
        FittedLife life = modes.Life;
        return single with
        {
            Model = single.Model with { Version = FailureModel.TwoModeVersion, Modes = modes, LackOfFit = LackOfFit.Test(data, _ => life) },
            LogLikelihood = best.Value,
            Notes = [.. single.Notes, .. NotesOn(best, single)],
        };
    }

    private static IEnumerable<double[]> Starts(Form form, LifeTerms plain, WeibullFit single)
    {
        double failures = plain.Failures.Sum(failure => failure.Count);
        foreach (double split in Splits)
        {
            (double early, double moment) = (0, 0);
            foreach (Weighted failure in plain.Failures)
            {
                double taken = Math.Min(failure.Count, split * failures - early);
                (early, moment) = (early + taken, moment + taken * failure.LogAge);
            }

            // The exposure of the devices that outlast the weak ones, over the most failures that seeing none leaves plausible.
            double bound = plain.LogScaleFor(1, ScaleBounds.MostExpected(0, single.Confidence));
            foreach ((double first, double second) in form.Shapes)
            {
                yield return
                [
                    form.Kind == ModeKind.Competing ? plain.LogScaleFor(first, early) : moment / early + 0.5 / first,
                    Math.Log(first),
                    form.Free.Contains(SecondScale) ? plain.LogScaleFor(second, failures - early) : bound,
                    Math.Log(second),
                    form.Kind == ModeKind.Competing ? 0 : Math.Log(early / (single.Model.Devices - early)),
                ];
            }
        }
    }

    private static Peak? Climb(LifeTerms terms, Form form, double[] start)
    {
        var likelihood = new TwoModeLikelihood(terms, form.Kind, start, form.Free);
        (LikelihoodPoint point, bool isPeak) = NewtonSearch.Climb(likelihood.At, likelihood.Start, MostSteps);
        if (!isPeak)
        {
            return null;
        }

        Matrix<double> covariance = point.Information.Inverse();
        return covariance.Diagonal().ForAll(variance => variance is > 0 and < RunawayVariance)
            ? new Peak(form, likelihood.AllOf(point.Coefficients), covariance, point.Value)
            : null;
    }

    /// <summary>In hours, and with the mode first that has the smaller shape, or in a mixture the smaller scale.</summary>
    private static TwoModes InOrder(Peak peak, double logHoursPerUnit)
    {
        double[] found = [.. peak.Coefficients];
        found[FirstScale] += logHoursPerUnit;
        found[SecondScale] += logHoursPerUnit;
        bool swaps = peak.Form.Kind == ModeKind.Competing
            ? found[FirstShape] > found[SecondShape]
            : found[FirstScale] > found[SecondScale];
        int[] source = swaps
            ? [SecondScale, SecondShape, FirstScale, FirstShape, Odds]
            : [FirstScale, FirstShape, SecondScale, SecondShape, Odds];
        double Sign(int index) => swaps && index == Odds ? -1 : 1;
        double Covariance(int one, int other) => (peak.Form.Free.IndexOf(one), peak.Form.Free.IndexOf(other)) is ( >= 0, >= 0) place
            ? Sign(one) * Sign(other) * peak.Covariance[place.Item1, place.Item2]
            : 0;
        return new TwoModes(
            peak.Form.Kind,
            Array.ConvertAll(source, index => Sign(index) * found[index]),
            Array.ConvertAll(source, one => Array.ConvertAll(source, other => Covariance(one, other))));
    }

    private static IEnumerable<string> NotesOn(Peak peak, WeibullFit single)
    {
        if (!peak.Form.Free.Contains(SecondShape))
        {
            yield return "One mode has too few failures for a shape, so it is given a constant rate"
                + (peak.Form.Free.Contains(SecondScale) ? "." : " and a lower bound on its scale.");
        }

        // The Bayesian criterion, with the failures as the size of a censored sample.
        if (2 * (peak.Value - single.LogLikelihood) < (peak.Form.Free.Length - 2) * Math.Log(single.Data.Failures))
        {
            yield return "Two modes fit little better than one Weibull, so the second may be chance. Prefer one mode.";
        }
    }

    /// <param name="Free">The coefficients that are estimated.</param>
    /// <param name="Shapes">The pairs of shapes to start from.</param>
    private sealed record Form(ModeKind Kind, int[] Free, (double First, double Second)[] Shapes);

    private sealed record Peak(Form Form, double[] Coefficients, Matrix<double> Covariance, double Value);
}
