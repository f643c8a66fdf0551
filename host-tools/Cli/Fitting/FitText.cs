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
        yield return $"Devices: {fit.Devices:N0}, of which {fit.Failures:N0} failed. Log-likelihood {fit.LogLikelihood:0.####}.";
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

    private static string Trend(FitResult fit) =>
        fit.ShapeLow > 1 ? "the failure rate rises with age"
            : fit.ShapeHigh < 1 ? "the failure rate falls with age"
            : "a constant failure rate is plausible";

    private static string Range(double? low, double? high) => $"{Figure(low!.Value, 4)} to {Figure(high!.Value, 4)}";

    private static Cell Percent(double share) => Cell.Of(share, $"{Figure(share * 100, 3)}%");

    private static Cell Number(double value, int digits) => Cell.Of(value, Figure(value, digits));

    private static string Figure(double value, int digits = 6) => Math.Abs(value) is >= 1000 and < 1e7
        ? $"{value:N0}"
        : (value < 0 ? "-" : "") + Cell.Significant(Math.Abs(value), digits).Text;
}
