using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Survival;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

/// <summary>The page of <c>analyze compare</c>, with the kinds of plot in Schwarz's paper.</summary>
internal sealed class CompareReport(IReadOnlyList<ComparedLayout> layouts, Conditions conditions)
{
    private const int MttfPoints = 25;
    private const double LeastRobustnessDrawn = 1e-4;

    private readonly string[] _names = [.. layouts.Select(layout => layout.Model.Name).Distinct()];

    public ReportPage ToPage()
    {
        ReportPage page = new ReportPage($"Reliability of {(_names.Length <= 4 ? string.Join(", ", _names) : $"{_names.Length} layouts")}")
            .Paragraph(
                $"With {conditions}. Devices fail independently and are repaired in parallel. Data and rebuild reads are in devices.")
            .Table(ComparedLayout.Tabulate(layouts))
            .Heading("Survival")
            .Paragraph("Each nine makes loss ten times less likely. The curves are for a constant failure rate.")
            .Plot(NinesPlot())
            .Heading("Robustness")
            .Paragraph("Robustness is the chance that no data is lost when this many devices, chosen at random, are down at once.")
            .Plot(RobustnessPlot("Robustness by number of failures", Styled(layout => RobustnessPoints(layout.Table, 1))))
            .Plot(new LinePlot("Robustness by share of failures", "Failed devices (%)", "Robustness",
                Styled(layout => RobustnessPoints(layout.Table, 100.0 / layout.Model.DeviceCount))))
            .Paragraph("When repairs are quick, the first fatal sizes decide the nines. Only a logarithmic scale shows them.")
            .Plot(RobustnessPlot("Loss by number of failures", Styled(layout => LossPoints(layout.Table))) with
            {
                YTitle = "Loss probability",
                LogY = true,
            });
        foreach (IGrouping<string, ComparedLayout> forms in layouts.Where(layout => layout.IsAdjustable)
            .GroupBy(layout => layout.Model.Name))
        {
            AddRaidComparison(page, forms);
        }

        page.Heading("Robustness tables");
        foreach (ComparedLayout layout in layouts)
        {
            page.FoldedTable(layout.Label, RobustnessCommand.Tabulate(layout.Table));
        }

        return page;
    }

    public LinePlot NinesPlot() => NinesPlot(Styled(NinesPoints));

    private static LinePlot RobustnessPlot(string title, Curve[] curves) => new(title, "Failed devices", "Robustness", curves);

    private static IEnumerable<RobustnessRow> RowsDrawn(RobustnessTable table) =>
        table.Rows.Where((_, failures) => failures == 0 || table.Rows[failures - 1].Robustness >= LeastRobustnessDrawn);

    private static IEnumerable<(double, double)> RobustnessPoints(RobustnessTable table, double perFailure) =>
        RowsDrawn(table).Select(row => (row.Failures * perFailure, row.Robustness));

    private static IEnumerable<(double, double)> LossPoints(RobustnessTable table) =>
        RowsDrawn(table).Where(row => !row.IsUpperBound).Select(row => ((double)row.Failures, row.LossProbability));

    private void AddRaidComparison(ReportPage page, IGrouping<string, ComparedLayout> forms)
    {
        ComparedLayout[] raids = [.. forms.Select(form => RaidEquivalent.Of(form.Model)).OfType<LayoutModel>()
            .Select(raid => new ComparedLayout(RobustnessTable.Quick(raid), isAdjustable: false, conditions))];
        if (raids.Length == 0)
        {
            return;
        }

        ComparedLayout[] all = [.. forms.Concat(raids).OrderBy(layout => layout.Model.Tolerance)];
        page.Heading($"{forms.Key} against {string.Join(" and ", raids.Select(RaidLevel))}")
            .Paragraph("The RAID layouts have the same devices and the same capacity, and need Galois field arithmetic.")
            .Table(ComparedLayout.Tabulate(all))
            .Plot(RobustnessPlot("Robustness on the same devices", Paired(layout => RobustnessPoints(layout.Table, 1))))
            .Plot(NinesPlot(Paired(NinesPoints)));

        static string RaidLevel(ComparedLayout raid) => raid.Model.Tolerance switch
        {
            1 => "RAID 5",
            2 => "RAID 6",
            int parities => $"RAID 6+{parities - 2}",
        };

        Curve[] Paired(Func<ComparedLayout, IEnumerable<(double, double)>> points) => [.. all.Select(layout =>
            new Curve(layout.IsAdjustable ? layout.Label : $"{RaidLevel(layout)} ({layout.Label})", points(layout))
            {
                Colour = layout.IsAdjustable ? 0 : 1,
                Dashed = layout.Model.Tolerance < all[^1].Model.Tolerance,
            })];
    }

    /// <summary>Each layout has a colour, and the lower form of an adjustable one is dashed.</summary>
    private Curve[] Styled(Func<ComparedLayout, IEnumerable<(double, double)>> points) => [.. layouts.Select(layout =>
        new Curve(layout.Label, points(layout))
        {
            Colour = Array.IndexOf(_names, layout.Model.Name),
            Dashed = layouts.Any(other => other.Model.Name == layout.Model.Name && other.Model.Tolerance > layout.Model.Tolerance),
        })];

    private LinePlot NinesPlot(Curve[] curves) => new(
        $"Survival over {Units.Duration(conditions.MissionHours)}, with repairs of {Units.Duration(conditions.MttrHours)}",
        "Device MTTF (hours)",
        "Nines",
        curves)
    { LogX = true };

    /// <summary>From a tenth of the MTTF, rounded to a power of ten, up three decades.</summary>
    private IEnumerable<(double, double)> NinesPoints(ComparedLayout layout)
    {
        double firstDecade = Math.Clamp(Math.Round(-Math.Log10(conditions.Rate.MeanPerHour(0, conditions.MissionHours))) - 1, -3, 14);
        return Enumerable.Range(0, MttfPoints)
            .Select(point => Math.Pow(10, firstDecade + (3.0 * point / (MttfPoints - 1))))
            .Select(mttfHours => (mttfHours, NinesAt(mttfHours)));

        // The user did not ask for this rate, so one beyond the chain's limit only shortens the curve.
        double NinesAt(double mttfHours)
        {
            try
            {
                return layout.SurvivalAt(FailureRate.FromMttf(mttfHours)).Nines;
            }
            catch (ArgumentException)
            {
                return double.NaN;
            }
        }
    }
}
