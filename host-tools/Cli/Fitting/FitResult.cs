using XorPod.Analysis.Fitting;

namespace XorPod.Cli.Fitting;

/// <summary>A term as <c>fit</c> shows it, on the log scale. One that was not estimated has no standard error.</summary>
internal sealed record TermResult(
    WeibullParameter Parameter,
    string? Covariate,
    string? Level,
    double Coefficient,
    double? StandardError,
    double? Low,
    double? High,
    bool IsLowerBound);

/// <summary>What <c>fit</c> found. These are the fields of its JSON.</summary>
internal sealed record FitResult
{
    public required double Shape { get; init; }

    public required double? ShapeLow { get; init; }

    public required double? ShapeHigh { get; init; }

    public required double Scale { get; init; }

    public required double? ScaleLow { get; init; }

    public required double? ScaleHigh { get; init; }

    public required bool ScaleIsLowerBound { get; init; }

    public required string? Unit { get; init; }

    public required double LogLikelihood { get; init; }

    public required double Confidence { get; init; }

    public required long Devices { get; init; }

    public required long Failures { get; init; }

    public required IReadOnlyList<Covariate> Covariates { get; init; }

    public required IReadOnlyList<TermResult> Terms { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<SurvivalCurve> Curves { get; init; }

    public static FitResult Of(WeibullFit fit, string? unit, IReadOnlyList<string> notes) => new()
    {
        Shape = fit.Shape.Value,
        ShapeLow = fit.Shape.Low,
        ShapeHigh = fit.Shape.High,
        Scale = fit.Scale.Value,
        ScaleLow = fit.Scale.Low,
        ScaleHigh = fit.Scale.High,
        ScaleIsLowerBound = fit.ScaleIsLowerBound,
        Unit = unit,
        LogLikelihood = fit.LogLikelihood,
        Confidence = fit.Confidence,
        Devices = fit.Model.Devices,
        Failures = fit.Model.Failures,
        Covariates = fit.Model.Covariates,
        Terms = [.. fit.Model.Terms.Select((term, index) => TermOf(term, fit.CoefficientOf(index), fit.StandardErrorOf(index)))
            .OrderBy(term => term.Parameter)],
        Notes = notes,
        Curves = SurvivalCurve.Of(fit),
    };

    private static TermResult TermOf(ModelTerm term, FittedValue value, double error) =>
        new(term.Parameter, term.Covariate, term.Level, value.Value, error > 0 ? error : null, value.Low, value.High, term.IsLowerBound);
}
