using MathNet.Numerics.LinearAlgebra;

namespace XorPod.Analysis.Fitting;

/// <summary>The failure model of the single-overlap paper: censored Weibull regression by maximum likelihood.</summary>
internal static class WeibullRegression
{
    public const int MostTerms = 200;

    private const int MostSteps = 200;

    /// <summary>A log-hazard this uncertain is on its way to infinity, and was stopped only by rounding.</summary>
    private const double RunawayVariance = 1e7;

    /// <param name="givenShape">A shape known from elsewhere, or null to estimate it.</param>
    public static WeibullFit Fit(LifeData data, double confidence = 0.95, double? givenShape = null)
    {
        CovariateCoding[] all = [.. data.Covariates.Select(covariate => CovariateCoding.Of(covariate, data))];
        CovariateCoding[] codings = [.. all.Where(coding => coding.Varies)];
        LifeData coded = data with { Covariates = [.. codings.Select(coding => coding.Data)] };

        // A level with no failure is likeliest with an infinite scale, where its rows add nothing. They get a bound afterwards.
        double[] counts =
            [.. coded.Counts.Select((count, row) => Array.Exists(codings, coding => coding.IsInLevelWithoutFailures(row)) ? 0 : count)];
        if (ScaleBounds.WhyOnlyABound(coded with { Counts = counts }, givenShape) is { } reason)
        {
            return ScaleBounds.OfWholeSet(data, confidence, givenShape, reason);
        }

        RefuseTooManyTerms(codings);
        var design = new DesignMatrix(codings, estimatesShape: givenShape is null);
        LifeData fitted = coded with { Counts = counts };
        var likelihood = new WeibullLikelihood(fitted, design, givenShape);
        LikelihoodPoint peak = FindPeak(likelihood, fitted, design, givenShape);
        double[] atPeak = peak.Coefficients.ToArray();

        Matrix<double> map = design.ToGivenUnits();
        Vector<double> coefficients = map * peak.Coefficients;
        coefficients[0] += Math.Log(data.HoursPerUnit);
        FailureModel model = ScaleBounds.EmptyModelOf(data) with
        {
            Covariates = [.. codings.Select(coding => coding.Covariate)],
            Terms = [.. design.Terms.Select((term, index) => term with { Coefficient = coefficients[index] })],
            Covariance = (map * peak.Information.Inverse()).TransposeAndMultiply(map).ToRowArrays(),
            LackOfFit = LackOfFit.Test(fitted, row => likelihood.LifeOf(row, atPeak)),
        };
        model = givenShape is { } shape ? model.WithFixedTerm(ModelTerm.GivenShape(shape)) : model;
        return new WeibullFit(
            ScaleBounds.WithEmptyLevels(model, coded, codings, confidence),
            coded,
            peak.Value,
            confidence,
            [.. all.SelectMany(NotesOn)]);
    }

    private static void RefuseTooManyTerms(CovariateCoding[] codings)
    {
        static int TermsOf(CovariateCoding coding) => (coding.Data.Levels?.Count - 1 ?? 1) * (coding.Data.ActsOnShape ? 2 : 1);

        if (codings.Sum(TermsOf) > MostTerms)
        {
            throw new ArgumentException(
                $"The covariates need {codings.Sum(TermsOf)} coefficients, and the limit is {MostTerms}. "
                    + $"Leave out '{codings.MaxBy(TermsOf)!.Data.Name}' or merge its levels.");
        }
    }

    private static LikelihoodPoint FindPeak(WeibullLikelihood likelihood, LifeData data, DesignMatrix design, double? givenShape)
    {
        (LikelihoodPoint point, bool isPeak) = NewtonSearch.Climb(likelihood.At, likelihood.Start(), MostSteps);
        string noShape = data is { Entries: null, LastGood: null }
            ? "The failure times are too nearly equal to show a shape. Give the shape."
            : "These late entries or intervals leave the shape open: no value fits best. Give the shape, such as --shape 1.";
        double shape = givenShape ?? Math.Exp(point.Coefficients[design.ScaleTerms]);
        Vector<double> perLogHazard = Vector<double>.Build.Dense(design.Terms.Count, term => term < design.ScaleTerms ? 1 / shape : 1);
        Matrix<double> information = point.Information.PointwiseMultiply(perLogHazard.OuterProduct(perLogHazard));
        information.CoerceZero(1e-50);
        if (!information.ForAll(cell => Math.Abs(cell) < 1e50))
        {
            throw new ArgumentException(data.Covariates.Count == 0
                ? noShape
                : "The covariates explain the failure times exactly, so the shape has no limit. Leave one out, or give the shape.");
        }

        // The direction in which the likelihood is flattest shows which covariate the data cannot pin down.
        var directions = information.Evd(Symmetricity.Symmetric);
        double[] curvatures = [.. directions.EigenValues.Select(value => value.Real)];
        if (isPeak && curvatures[0] > Math.Max(1 / RunawayVariance, 1e-13 * curvatures[^1]))
        {
            return point;
        }

        string? culprit = design.Terms.Index().Where(term => term.Item.Covariate is not null)
            .OrderBy(term => Math.Round(Math.Abs(directions.EigenVectors[term.Index, 0]), 3)).LastOrDefault().Item?.Covariate;
        throw new ArgumentException(culprit is null
            ? noShape
            : $"The effect of '{culprit}' cannot be estimated: it repeats other covariates, "
                + "or too few failures spread over its values. Leave it out.");
    }

    private static IEnumerable<string> NotesOn(CovariateCoding coding)
    {
        int empty = coding.LevelFailures.Count(failures => failures == 0);
        int shapeless = coding.LevelFailures.Count(failures => failures < CovariateCoding.FailuresForShape);
        if (!coding.Varies)
        {
            yield return $"'{coding.Data.Name}' is the same in every row, and is left out.";
        }

        if (empty > 0)
        {
            yield return $"Levels of '{coding.Data.Name}' with no failure: {empty}. Each gets a lower bound on its scale.";
        }

        if (coding.Data.ActsOnShape && shapeless > 0)
        {
            yield return $"Levels of '{coding.Data.Name}' with too few failures for a shape of their own: {shapeless}. "
                + "They take the reference level's.";
        }
    }
}
