using XorPod.Analysis.Layouts;
using XorPod.Analysis.Survival;
using XorPod.Cli.Layouts;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

/// <summary>The result of <c>analyze survival</c>, for people and for scripts.</summary>
internal sealed class SurvivalOutput(
    (LayoutModel Model, double Hours)[] phases,
    Conditions conditions,
    SurvivalResult result,
    string? sharedMttf)
{
    private LayoutModel First => phases[0].Model;

    private double MeanDataDevices => phases.Sum(phase => phase.Model.DataDevices * phase.Hours) / conditions.MissionHours;

    private string SharedText => sharedMttf switch
    {
        null => "",
        "never" => ", and a shared device that never fails",
        _ => $", and a shared device with an MTTF of {Units.ParseHours(sharedMttf):#,0.###} h",
    };

    public object ToJson() => new
    {
        layout = First.Name,
        tolerance = phases.Min(phase => phase.Model.Tolerance),
        conditions.MttfHours,
        conditions.MttrHours,
        conditions.MissionHours,
        result.LossProbability,
        result.Low,
        result.High,
        upperBound = result.IsUpperBound,
        result.Nines,
        result.MttdlHours,
        phases = phases.Zip(result.LossByPhase, (phase, lossProbability) =>
            new { phase.Model.Tolerance, hours = phase.Hours, phase.Model.DataDevices, lossProbability }),
    };

    public ResultTable Tabulate()
    {
        var table = new ResultTable("Layout", "Tolerance", "Hours", "Data devices", "Loss probability", "Nines");
        foreach (((LayoutModel model, double hours), double loss) in phases.Zip(result.LossByPhase))
        {
            table.Add(
                model.Name,
                model.Tolerance,
                Cell.Of(hours, $"{hours:#,0.#}"),
                Cell.Significant(model.DataDevices),
                Cell.Significant(loss),
                Cell.Fixed(SurvivalResult.NinesOf(loss), 2));
        }

        return table;
    }

    public void Print(Terminal terminal)
    {
        terminal.Print(phases.Length == 1
            ? LayoutText.Summary(First)
            : $"{First.Name} on a schedule: {First.DeviceCount} devices, with {MeanDataDevices:0.#} of data on average");
        terminal.Print($"With {conditions}{SharedText}:");
        if (phases.Length > 1)
        {
            Tabulate().Print(terminal);
        }

        (string low, string high) = (Cell.Significant(result.Low).Text, Cell.Significant(result.High).Text);
        (string below, string above) = result.IsUpperBound ? ("< ", "> ") : ("", "");
        string interval = low == high || result.IsUpperBound ? "" : $" ({low} to {high}, from the sampled rows)";
        terminal.Print($"  Loss probability  {below}{Cell.Significant(result.LossProbability)}{interval}");
        terminal.Print($"  Nines             {above}{result.Nines:0.00}");
        if (result.MttdlHours is { } mttdl)
        {
            terminal.Print(
                $"  MTTDL             {above}{Cell.Significant(mttdl)} h ({Cell.Significant(mttdl / Durations.HoursPerYear, 3)} years)");
        }

        if (result is { IsUpperBound: true, High: > SurvivalResult.LeastLoss })
        {
            terminal.Print(
                "These are bounds: the smallest fatal sets are too rare to count or to sample. A finer --precision tightens them.");
        }

        if (sharedMttf is not null && First is SharedParityModel { Arrays: > 2 })
        {
            terminal.Print("The seven-state chain counts every fourth failure as fatal, which is cautious for more than two arrays.");
        }
    }
}
