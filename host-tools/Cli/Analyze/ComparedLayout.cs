using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Survival;
using XorPod.Cli.Layouts;
using XorPod.Cli.Reports;

namespace XorPod.Cli.Analyze;

/// <summary>One form of a layout in a comparison.</summary>
internal sealed class ComparedLayout(RobustnessTable table, bool isAdjustable, Conditions conditions)
{
    public RobustnessTable Table => table;

    public LayoutModel Model => table.Model;

    public bool IsAdjustable => isAdjustable;

    public string Label => isAdjustable ? $"{Model.Name}, tolerance {Model.Tolerance}" : Model.Name;

    public SurvivalResult Survival => field ??= SurvivalAt(conditions.Rate);

    public static ResultTable Tabulate(IEnumerable<ComparedLayout> layouts)
    {
        var result = new ResultTable(
            "Layout", "Tolerance", "Devices", "Data", "Efficiency", "Rebuild reads", "Loss probability", "Nines", "MTTDL (years)");
        foreach (ComparedLayout layout in layouts)
        {
            (LayoutModel model, SurvivalResult survival) = (layout.Model, layout.Survival);
            (string below, string above) = survival.IsUpperBound ? ("< ", "> ") : ("", "");
            result.Add(
                model.Name,
                model.Tolerance,
                model.DeviceCount,
                Cell.Of(model.DataDevices, $"{model.DataDevices:#,0.##}"),
                Cell.Of(model.DataDevices / model.DeviceCount, LayoutText.Efficiency(model)),
                Cell.Significant(model.RebuildReads, 3),
                Cell.Significant(survival.LossProbability, 3).After(below),
                Cell.Fixed(survival.Nines, 2).After(above),
                survival.MttdlHours is { } hours ? Cell.Significant(hours / Durations.HoursPerYear, 3).After(above) : "");
        }

        return result;
    }

    public SurvivalResult SurvivalAt(FailureRate rate) =>
        SurvivalCalculator.Compute([new SchedulePhase(table, conditions.MissionHours)], rate, conditions.MttrHours);

    public object ToJson() => new
    {
        layout = Model.Name,
        Model.Tolerance,
        devices = Model.DeviceCount,
        Model.DataDevices,
        Model.RebuildReads,
        Model.XorsPerBlock,
        Survival.LossProbability,
        Survival.Low,
        Survival.High,
        upperBound = Survival.IsUpperBound,
        Survival.Nines,
        Survival.MttdlHours,
        rows = RobustnessCommand.JsonRows(table),
    };
}
