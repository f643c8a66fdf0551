using XorPod.Analysis.Fitting;
using XorPod.Cli.Files;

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

/// <summary>One of two modes. Only a mixture has shares, and a shape that was assumed has no interval.</summary>
internal sealed record ModeResult(
    double Shape,
    double? ShapeLow,
    double? ShapeHigh,
    double Scale,
    double? ScaleLow,
    double? ScaleHigh)
{
    public double? Share { get; init; }

    public double? ShareLow { get; init; }

    public double? ShareHigh { get; init; }
}

/// <summary>
/// What <c>fit</c> found. These are the fields of its JSON. With two modes, the shape and scale stay those of one Weibull.
/// </summary>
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

    public required ModeKind? ModeKind { get; init; }

    /// <summary>Empty for one Weibull.</summary>
    public required IReadOnlyList<ModeResult> Modes { get; init; }

    public required LackOfFit? LackOfFit { get; init; }

    /// <summary>The covariates of the lives and the reliability; null for the reference levels and the means.</summary>
    public string? FiguresFor { get; init; }

    public double? B10 => BLives.FirstOrDefault(life => life.Percent == 10)?.Age;

    public IReadOnlyList<BLife> BLives { get; init; } = [];

    public IReadOnlyList<AtAge> Reliability { get; init; } = [];

    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<SurvivalCurve> Curves { get; init; }

    public static FitResult Of(WeibullFit fit, string? unit, Remarks remarks) => new()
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
        ModeKind = fit.Model.Modes?.Kind,
        Modes = fit.Model.Modes is null ? [] : [ModeOf(fit, isFirst: true), ModeOf(fit, isFirst: false)],
        LackOfFit = fit.Model.LackOfFit,
        Notes = remarks.Notes,
        Warnings = remarks.Warnings,
        Curves = SurvivalCurve.Of(fit),
    };

    private static ModeResult ModeOf(WeibullFit fit, bool isFirst)
    {
        FittedValue shape = fit.OfModes(isFirst ? TwoModes.FirstShape : TwoModes.SecondShape).Map(FailureModel.FiniteExp);
        FittedValue scale = fit.OfModes(isFirst ? TwoModes.FirstScale : TwoModes.SecondScale)
            .Map(logHours => FailureModel.FiniteExp(logHours - Math.Log(fit.Data.HoursPerUnit)));
        var mode = new ModeResult(shape.Value, shape.Low, shape.High, scale.Value, scale.Low, scale.High);
        if (fit.Model.Modes!.Kind == Analysis.Fitting.ModeKind.Competing)
        {
            return mode;
        }

        FittedValue first = fit.OfModes(TwoModes.Odds).Map(TwoModes.ShareOf);
        return isFirst
            ? mode with { Share = first.Value, ShareLow = first.Low, ShareHigh = first.High }
            : mode with { Share = 1 - first.Value, ShareLow = 1 - first.High, ShareHigh = 1 - first.Low };
    }

    private static TermResult TermOf(ModelTerm term, FittedValue value, double error) =>
        new(term.Parameter, term.Covariate, term.Level, value.Value, error > 0 ? error : null, value.Low, value.High, term.IsLowerBound);
}
