using XorPod.Analysis.Lifetime;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Survival;
using XorPod.Cli.Placement;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Lifetime;

/// <summary>The result of <c>analyze lifetime</c>, for people, for scripts and as a page.</summary>
/// <param name="runs">The one asked for. Under a policy, staying at the lower and at the higher tolerance follow.</param>
internal sealed class LifetimeOutput(string layout, (Scenario Scenario, LifetimeResult Result)[] runs)
{
    private const int LossesListed = 20;

    private readonly Scenario _scenario = runs[0].Scenario;
    private readonly LifetimeResult _result = runs[0].Result;

    public required string FailuresText { get; init; }

    public required string? PolicyText { get; init; }

    public required double RepairHours { get; init; }

    /// <summary>Null unless traces were replayed.</summary>
    public required IReadOnlyList<int>? TraceNumbers { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required bool Interrupted { get; init; }

    private double CapacityGain => (CapacityOf(runs[0]) / CapacityOf(runs[2])) - 1;

    private double? NinesGain => NinesOf(_result) - NinesOf(runs[1].Result);

    private string Gains =>
        $"Switching gains {100 * CapacityGain:0.0}% of capacity over staying at {runs[2].Scenario.Placed.Code.Tolerance}"
            + (NinesGain is { } nines
                ? $", and {Math.Round(nines, 2) + 0:0.00} nines over staying at {runs[1].Scenario.Placed.Code.Tolerance}."
                : ".");

    public void Show(Terminal terminal, bool asJson)
    {
        if (asJson)
        {
            terminal.PrintJson(ToJson());
            return;
        }

        Setting().ForEach(terminal.Print);
        foreach ((string name, string value) in Figures())
        {
            terminal.Print($"  {name,-21}{value}");
        }

        if (_scenario.Policy is not null)
        {
            Comparison().Print(terminal);
            terminal.Print(Gains);
        }

        if (_result.FatalFailures.Count > 0)
        {
            FatalFailures().Print(terminal);
        }
    }

    public string ToHtml()
    {
        var page = new ReportPage("Data loss over a lifetime");
        Setting().ForEach(line => page.Paragraph($"{line}."));
        foreach (string warning in Warnings)
        {
            page.Paragraph($"Warning: {warning}");
        }

        page.Heading("Result")
            .Table(Figures().Aggregate(new ResultTable("Figure", "Value"), (table, figure) => table.Add(figure.Name, figure.Value)));
        if (_scenario.Policy is not null)
        {
            page.Heading("Switching against staying").Table(Comparison()).Paragraph(Gains);
        }

        if (runs.Any(run => run.Result.Loss.Value > 0))
        {
            page.Plot(LossPlot());
        }

        return (_result.FatalFailures.Count > 0 ? page.Heading("Fatal failures").Table(FatalFailures()) : page).ToHtml();
    }

    private static double? NinesOf(LifetimeResult result) => result.Loss.Value > 0 ? SurvivalResult.NinesOf(result.Loss.Value) : null;

    private static string NameOf(Scenario scenario) => scenario.Policy is null ? $"stays at {scenario.Placed.Code.Tolerance}" : "switches";

    /// <summary>The mean over the mission, in the devices of one enclosure.</summary>
    private static double CapacityOf((Scenario Scenario, LifetimeResult Result) run)
    {
        PlacedLayout placed = run.Scenario.Placed;
        double gained = run.Result.LowShare * (run.Scenario.Policy?.Low.DataDevices - placed.Code.DataDevices ?? 0);
        return (placed.Code.DataDevices + gained) * placed.UsedDevices / placed.Width;
    }

    private object ToJson() => new
    {
        layout,
        tolerance = _scenario.Policy is null ? _scenario.Placed.Code.Tolerance : (int?)null,
        placement = _scenario.Placed.Kind.Name(),
        _scenario.Placed.Devices,
        _scenario.Enclosures,
        _scenario.MissionHours,
        RepairHours,
        lossProbability = _result.Loss.Value,
        _result.Loss.Low,
        _result.Loss.High,
        nines = NinesOf(_result),
        _result.ExpectedBytesLost,
        _result.Trials,
        sampling = _result.Method,
        Interrupted,
        Warnings,
        policy = _scenario.Policy is null ? null : new
        {
            shareAtLowTolerance = _result.LowShare,
            dataDevices = CapacityOf(runs[0]),
            CapacityGain,
            NinesGain,
            staying = runs.Skip(1).Select(run => new
            {
                run.Scenario.Placed.Code.Tolerance,
                dataDevices = CapacityOf(run),
                lossProbability = run.Result.Loss.Value,
                run.Result.Loss.Low,
                run.Result.Loss.High,
            }),
        },
        fatalFailures = TraceNumbers is null
            ? null
            : _result.FatalFailures.Select(row => new { trace = TraceNumbers[row.Trace], row.Enclosure, row.Device, row.Hours }),
    };

    private List<string> Setting()
    {
        List<string> lines =
        [
            PlacementOptions.Describe(
                PolicyText is null ? $"{layout} at tolerance {_scenario.Placed.Code.Tolerance}" : layout,
                _scenario.Placed,
                _scenario.Enclosures)
                + $", for {Units.Duration(_scenario.MissionHours)}",
            $"Failures: {FailuresText}",
            $"Repairs: {RepairOptions.Describe(_scenario.Repairs, RepairHours)}",
        ];
        if (_scenario.Repairs is { LatentErrorHours: { } latentHours, ScrubHours: var scrubHours })
        {
            string scrubs = double.IsFinite(scrubHours) ? $"a scrub every {Units.Duration(scrubHours)}" : "no scrubs";
            lines.Add($"Latent errors: one in {Units.Duration(latentHours)} on each device, and {scrubs}");
        }

        return PolicyText is null ? lines : [.. lines, $"Policy: {PolicyText}"];
    }

    private IEnumerable<(string Name, string Value)> Figures()
    {
        yield return ("Loss probability", EffortOptions.Describe(_result.Loss));
        if (NinesOf(_result) is { } nines)
        {
            yield return ("Nines", $"{nines:0.00}");
        }

        yield return ("Expected bytes lost", RepairOptions.Bytes(_result.ExpectedBytesLost));
        yield return (
            "Trials",
            $"{_result.Trials:N0}, {(TraceNumbers is null ? $"by {Words.Name(_result.Method)} sampling" : "replayed")}"
                + $"{(Interrupted ? ", interrupted" : "")}");
    }

    private ResultTable Comparison() => runs.Aggregate(
        new ResultTable("Tolerance", "Mean data devices", "Nines", "Loss probability"),
        (table, run) => table.Add(
            NameOf(run.Scenario),
            Cell.Fixed(CapacityOf(run), 2),
            NinesOf(run.Result) is { } nines ? Cell.Fixed(nines, 2) : "",
            EffortOptions.Describe(run.Result.Loss)));

    private ResultTable FatalFailures()
    {
        ResultTable table = _result.FatalFailures.Take(LossesListed).Aggregate(
            new ResultTable("Data lost in trace", "Enclosure", "Device", "Hours"),
            (rows, row) => rows.Add(TraceNumbers![row.Trace], row.Enclosure, row.Device, Cell.Fixed(row.Hours, 2)));
        return _result.FatalFailures.Count > LossesListed
            ? table.Add($"and {_result.FatalFailures.Count - LossesListed:N0} more, which --json lists", "", "", "")
            : table;
    }

    private LinePlot LossPlot()
    {
        (string unit, double unitHours) = _scenario.MissionHours >= 2 * Units.HoursPerYear ? ("Years", Units.HoursPerYear) : ("Days", 24);
        Curve[] curves = Array.ConvertAll(runs, run => new Curve(
            runs.Length > 1 ? NameOf(run.Scenario) : "",
            run.Result.LossOverTime.Select((loss, period) => ((period + 1) * _scenario.MissionHours / Tally.Periods / unitHours, loss)))
        { Dashed = run != runs[0] });
        return new LinePlot("Chance of having lost data", unit, "Loss probability", curves) { LogY = runs.Length > 1 };
    }
}
