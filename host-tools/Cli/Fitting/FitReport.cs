using XorPod.Analysis.Fitting;
using XorPod.Cli.Reports;

namespace XorPod.Cli.Fitting;

/// <summary>The page that <c>fit --report</c> writes.</summary>
internal static class FitReport
{
    public static string Html(IEnumerable<string> files, FitResult fit)
    {
        var page = new ReportPage($"Failure model of {string.Join(", ", files.Select(Path.GetFileName))}");
        foreach (string line in FitText.Summary(fit))
        {
            page.Paragraph(line);
        }

        if (fit.Covariates.Count > 0)
        {
            page.Table(FitText.Effects(fit));
        }

        string age = fit.Unit is null ? "Age" : $"Age ({fit.Unit})";
        page.Heading("The fit against the data")
            .Paragraph("Steps are Kaplan-Meier estimates, which assume no law. "
                + "Dashed lines are the model. Where the two part, the model misses something.")
            .Plot(new LinePlot("Survival", age, "Surviving (%)", [.. fit.Curves.SelectMany(SurvivalOf)]))
            .Table(FitText.Agreement(fit));
        if (fit.Failures > 1)
        {
            page.Heading("Weibull plot")
                .Paragraph(
                    "On these axes a Weibull law is a straight line whose slope is its shape. A bend points to two causes of failure.")
                .Plot(new LinePlot("Cumulative hazard", age, "-ln(survival)", [.. fit.Curves.SelectMany(HazardOf)])
                {
                    LogX = true,
                    LogY = true,
                });
        }

        page.Heading($"{FitText.Level(fit)} confidence bands");
        foreach ((int index, SurvivalCurve curve) in fit.Curves.Index())
        {
            page.Plot(new LinePlot(
                $"{curve.Group}: {curve.Failures:N0} of {curve.Devices:N0} failed",
                age,
                "Surviving (%)",
                BandOf(curve, index)));
        }

        foreach ((int index, string note) in fit.Notes.Index())
        {
            (index == 0 ? page.Heading("Notes") : page).Paragraph(note);
        }

        return page.ToHtml();
    }

    private static Curve[] SurvivalOf(SurvivalCurve curve, int colour) =>
    [
        new(curve.Group, Percentages(curve, point => point.Observed)) { Steps = true, Colour = colour },
        new("", curve.Fitted.Select(point => (point.Time, 100 * point.Survival)).Prepend((0, 100))) { Dashed = true, Colour = colour },
    ];

    private static Curve[] BandOf(SurvivalCurve curve, int colour) =>
    [
        new("Interval", Percentages(curve, point => point.Low)) { Steps = true, Colour = colour + 1 },
        new("", Percentages(curve, point => point.High)) { Steps = true, Colour = colour + 1 },
        .. SurvivalOf(curve, colour).Select(line => line with { Name = line.Steps ? "Kaplan-Meier" : "Model" }),
    ];

    private static Curve[] HazardOf(SurvivalCurve curve, int colour) =>
    [
        new(curve.Group, Hazards(curve, point => point.Observed)) { Steps = true, Colour = colour },
        new("", Hazards(curve, point => point.Fitted)) { Dashed = true, Colour = colour },
    ];

    private static IEnumerable<(double X, double Y)> Percentages(SurvivalCurve curve, Func<CurvePoint, double> survival) =>
        curve.Points.Select(point => (point.Time, 100 * survival(point))).Prepend((0, 100));

    private static IEnumerable<(double X, double Y)> Hazards(SurvivalCurve curve, Func<CurvePoint, double> survival) =>
        curve.Points.Select(point => (X: point.Time, Y: -Math.Log(survival(point))))
            .Where(point => double.IsFinite(point.Y) && point.Y > 1e-7);
}
