using System.CommandLine;
using XorPod.Analysis.Planning;
using XorPod.Cli.Options;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Simulator.Parts;

namespace XorPod.Cli.Analyze;

internal sealed class PlanCommand
{
    private readonly Option<int> _chips = new("--chips") { Description = "The number of chips, from 2 to 256.", Required = true };

    private readonly Option<string> _part = new("--part")
    {
        Description = $"The chip: {string.Join(", ", PartCatalog.Names)}.",
        DefaultValueFactory = _ => PartCatalog.DefaultName,
    };

    private readonly Option<string> _chipSize = new("--chip-size")
    {
        HelpName = "SIZE",
        Description = "The size of each chip, for a part that is not listed.",
    };

    private readonly NumberOption<double> _targetNines =
        new("--target-nines", "The least nines of survival over the mission.", 0, 300, usual: 5);
    private readonly NumberOption<int> _top = new("--top", "The most layouts to list.", 1, int.MaxValue, usual: 10);
    private readonly ConditionOptions _conditions = new(assumeTypical: true);
    private readonly OutputFileOption _csv = OutputFileOption.Csv();

    public static Command Create(Terminal terminal)
    {
        var plan = new PlanCommand();
        var command = new ExampleCommand(
            "plan",
            "Lists the layouts that meet a reliability target on a number of chips, most capacity first.",
            "xorpod plan --chips 24 --part w25q128jv --target-nines 6")
        { plan._chips, plan._part, plan._chipSize, plan._targetNines, plan._top, plan._csv };
        plan._conditions.AddTo(command);
        command.SetAction(parsed => plan.Run(parsed, terminal));
        return command;
    }

    private static ResultTable Tabulate(Choice[] choices)
    {
        var table = new ResultTable("Layout", "Tolerance", "Devices", "Spares", "Raw data size", "Rebuild reads", "Nines");
        foreach (Choice choice in choices)
        {
            table.Add(
                choice.Layout,
                choice.Tolerance,
                choice.Devices,
                choice.Spares,
                new Cell(Units.Size(choice.RawDataBytes), $"{choice.RawDataBytes}"),
                Cell.Significant(choice.RebuildReads, 3),
                Cell.Fixed(choice.Nines, 2));
        }

        return table;
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        (int chips, double targetNines, long chipBytes) = (parsed.GetValue(_chips), parsed.GetValue(_targetNines), ChipBytes(parsed));
        Conditions conditions = _conditions.Read(parsed, terminal);
        LayoutPlan? safest = null;
        Choice[] choices = [.. LayoutPlan.Ranked(chips, conditions.Rate, conditions.MttrHours, conditions.MissionHours)
            .Where(plan =>
            {
                safest = safest?.Survival.Nines >= plan.Survival.Nines ? safest : plan;
                return plan.Meets(targetNines);
            })
            .Take(parsed.GetValue(_top))
            .Select(plan => Choice.Of(plan, chips, chipBytes))];
        _csv.Write(parsed, terminal, () => Tabulate(choices).ToCsv());
        if (parsed.WantsJson())
        {
            terminal.PrintJson(new
            {
                chips,
                chipBytes,
                targetNines,
                conditions.MttfHours,
                conditions.MttrHours,
                conditions.MissionHours,
                layouts = choices,
            });
        }
        else if (choices is [var best, ..])
        {
            terminal.Print($"Layouts with {targetNines} nines on {chips} chips of {Units.Size(chipBytes)}, given {conditions}:");
            Tabulate(choices).Print(terminal);
            terminal.Print("The store keeps part of the raw size for its own use. To take the first:");
            terminal.Print($"  xorpod format -d DEV --layout {best.Layout}{(best.Adjustable ? $" --tolerance {best.Tolerance}" : "")}"
                + $"{(best.Spares > 0 ? $" --spares {best.Spares}" : "")}");
        }

        if (choices.Length == 0)
        {
            throw new CommandException(
                ExitCode.Failed,
                $"No layout on {chips} chips reaches {targetNines} nines: the safest, {safest!.Model.Name}, "
                    + $"has {safest.Survival.Nines:0.00}. Lower the target or shorten --mttr.");
        }
    }

    private long ChipBytes(ParseResult parsed) => parsed.GetValue(_chipSize) is { } size
        ? _chipSize.ReadingSize(size)
        : PartCatalog.Get(parsed.GetRequiredValue(_part)).DataBytes;

    private sealed record Choice(
        string Layout,
        int Tolerance,
        bool Adjustable,
        int Devices,
        int Spares,
        double DataDevices,
        long RawDataBytes,
        double RebuildReads,
        double XorsPerBlock,
        double LossProbability,
        double Nines)
    {
        public static Choice Of(LayoutPlan plan, int chips, long chipBytes) => new(
            plan.Model.Name,
            plan.Model.Tolerance,
            plan.Spec.IsAdjustable,
            plan.Model.DeviceCount,
            chips - plan.Model.DeviceCount,
            plan.Model.DataDevices,
            (long)plan.Model.DataDevices * chipBytes,
            plan.Model.RebuildReads,
            plan.Model.XorsPerBlock,
            plan.Survival.LossProbability,
            plan.Survival.Nines);
    }
}
