using XorPod.Analysis.Fitting;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Fitting;

/// <summary>A fit in sentences and tables, for the terminal and for the report.</summary>
internal static class FitText
{
    private const double Faint = 1e-3;

    public static void Print(Terminal terminal, FitResult fit)
    {
        foreach (string line in Summary(fit))
        {
            terminal.Print(line);
        }

        if (fit.Covariates.Count > 0)
        {
            Effects(fit).Print(terminal);
        }

        Agreement(fit).Print(terminal);
    }

    public static IEnumerable<string> Summary(FitResult fit)
    {
        string unit = fit.Unit is null ? "" : $" {fit.Unit}";
        return
        [
            $"Devices: {fit.Devices:N0}, of which {fit.Failures:N0} failed. Log-likelihood {fit.LogLikelihood:0.####}.",
            .. fit.Modes.Count > 0 ? TwoLaws(fit, unit) : OneLaw(fit, unit),
            .. Figures(fit, unit),
        ];
    }

    /// <summary>The warning for a model that fails its test.</summary>
    public static string Misfit(WeibullFit fit, string? unit)
    {
        AgeBand band = fit.Model.LackOfFit!.Worst();
        string ages = Range(band.FromHours / fit.Data.HoursPerUnit, band.UntilHours / fit.Data.HoursPerUnit);
        string remedy = fit.Model.Modes is null ? "Try --modes 2, or covariates that tell the groups apart. " : "";
        return $"{(fit.Model.Modes is null ? "One Weibull does not fit" : "Even two modes do not fit")}: at ages of {ages}"
            + $"{(unit is null ? "" : $" {unit}")}, {band.Observed:N0} failed where it expects {band.Expected:#,0.#}. "
            + $"{remedy}advise lowers no tolerance on this model.";
    }

    public static ResultTable Effects(FitResult fit)
    {
        var table = new ResultTable("Acts on", "Covariate", "Coefficient", "Std. error", "Factor", $"{Level(fit)} interval");
        foreach (TermResult term in fit.Terms.Where(term => term.Covariate is not null))
        {
            // One byte more of capacity has a factor of 1.000, so a faint slope is shown per thousand, million, ...
            double size = Math.Abs(term.Coefficient) + (term.StandardError ?? 0);
            double step = term.Level is null && size < Faint ? Math.Pow(1000, Math.Ceiling(Math.Log(Faint / size, 1000))) : 1;
            double Factor(double? coefficient) => FailureModel.FiniteExp(coefficient!.Value * step);
            table.Add(
                term.Parameter == WeibullParameter.Scale ? "scale" : "shape",
                term.Level is null ? $"{term.Covariate}, per {(step == 1 ? "unit" : $"{step:0e0}")}" : $"{term.Covariate}={term.Level}",
                Number(term.Coefficient, 6),
                term.StandardError is { } error ? Number(error, 3) : "",
                Number(Factor(term.Coefficient), 4),
                term.IsLowerBound ? "or more (no failure)" : Range(Factor(term.Low), Factor(term.High)));
        }

        return table;
    }

    /// <summary>Each curve's share of failed devices at its last time, seen and fitted.</summary>
    public static ResultTable Agreement(FitResult fit)
    {
        var table = new ResultTable(
            "Group",
            "Devices",
            "Failures",
            "By age",
            "Failed (Kaplan-Meier)",
            $"{Level(fit)} interval",
            fit.ScaleIsLowerBound ? "At the bound" : "Fitted");
        foreach (SurvivalCurve curve in fit.Curves)
        {
            CurvePoint last = curve.Points[^1];
            string interval = last.Low < last.High ? $"{Percent(1 - last.High)} to {Percent(1 - last.Low)}" : "";
            table.Add(
                curve.Group,
                curve.Devices,
                curve.Failures,
                Number(last.Time, 6),
                Percent(1 - last.Observed),
                interval,
                Percent(1 - last.Fitted));
        }

        return table;
    }

    public static string Level(FitResult fit) => $"{fit.Confidence * 100:0.##}%";

    private static IEnumerable<string> TwoLaws(FitResult fit, string unit)
    {
        yield return fit.ModeKind == ModeKind.Mixture
            ? "Two modes, as a mixture: each device follows one of them."
            : "Two modes, competing: both act on every device.";
        foreach ((int index, ModeResult mode) in fit.Modes.Index())
        {
            string share = mode.Share is { } part ? $", {Percent(part).Text} of devices" : "";
            string shape = mode.ShapeLow is null ? "assumed" : Range(mode.ShapeLow, mode.ShapeHigh);
            yield return $"Mode {index + 1}{share}: shape {Figure(mode.Shape)} ({shape}), "
                + $"scale {Bounded(fit, new FittedValue(mode.Scale, mode.ScaleLow, mode.ScaleHigh), unit)}.";
        }
    }

    private static IEnumerable<string> Figures(FitResult fit, string unit)
    {
        string device = fit.FiguresFor is null ? "" : $" for {fit.FiguresFor}";
        foreach (BLife life in fit.BLives)
        {
            yield return $"B{life.Percent:0.######} life{device}: {Bounded(fit, new FittedValue(life.Age, life.Low, life.High), unit)}, "
                + $"the age by which {life.Percent:0.######}% fail.";
        }

        foreach (AtAge at in fit.Reliability)
        {
            FittedValue chance = new FittedValue(at.Value, at.Low, at.High).Map(share => 100 * share);
            yield return $"Reliability at {Figure(at.Age)}{unit}{device}: {Bounded(fit, chance, "%")}."
                + (fit.Unit == Files.TimeUnit.Cycle.Name
                    ? ""
                    : $" The yearly failure rate is then {Bounded(fit, at.YearlyRate.Map(rate => 100 * rate), "%")}.");
        }
    }

    private static string Bounded(FitResult fit, FittedValue value, string unit) => value switch
    {
        { Low: null, High: null } => $"{Figure(value.Value, 4)}{unit}",
        { High: null } => $"at least {Figure(value.Value, 4)}{unit}",
        { Low: null } => $"at most {Figure(value.Value, 4)}{unit}",
        _ => $"{Figure(value.Value, 4)}{unit} ({Level(fit)} interval {Range(value.Low, value.High)})",
    };

    private static IEnumerable<string> OneLaw(FitResult fit, string unit)
    {
        yield return fit.ShapeLow is null
            ? $"Shape: {Figure(fit.Shape)}, assumed."
            : $"Shape: {Figure(fit.Shape)} ({Level(fit)} interval {Range(fit.ShapeLow, fit.ShapeHigh)}): {Trend(fit)}.";
        yield return fit.ScaleIsLowerBound
            ? $"Scale: at least {Figure(fit.Scale)}{unit}, with {Level(fit)} confidence."
            : $"Scale: {Figure(fit.Scale)}{unit} ({Level(fit)} interval {Range(fit.ScaleLow, fit.ScaleHigh)}), the age by which 63% fail.";
        if (fit.Covariates.Count > 0)
        {
            IEnumerable<string> baseline = fit.Covariates.Select(covariate =>
                $"{covariate.Name}={covariate.Levels?[0] ?? Figure(covariate.Mean!.Value)}");
            yield return $"These are for {string.Join(", ", baseline)}. Each factor below multiplies the scale or the shape.";
        }
    }

    private static string Trend(FitResult fit) => fit switch
    {
        { LackOfFit.Rejected: true } => "but one Weibull does not fit, so this says little of the course with age",
        { ShapeLow: > 1 } => "the failure rate rises with age",
        { ShapeHigh: < 1 } => "the failure rate falls with age",
        _ => "a constant failure rate is plausible",
    };

    private static string Range(double? low, double? high) => $"{Figure(low!.Value, 4)} to {Figure(high!.Value, 4)}";

    private static Cell Percent(double share) => Cell.Of(share, $"{Figure(share * 100, 3)}%");

    private static Cell Number(double value, int digits) => Cell.Of(value, Figure(value, digits));

    private static string Figure(double value, int digits = 6) => Math.Abs(value) is >= 1000 and < 1e7
        ? $"{value:N0}"
        : (value < 0 ? "-" : "") + Cell.Significant(Math.Abs(value), digits).Text;
}
