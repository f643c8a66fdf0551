using System.CommandLine;
using XorPod.Analysis.Bursts;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;
using XorPod.Cli.Options;
using XorPod.Cli.Placement;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Bursts;

internal sealed class BurstCommand(Terminal terminal)
{
    private readonly PlacementOptions _placement = new();

    private readonly Option<int> _failures = new("--failures")
    {
        HelpName = "F",
        Description = "The devices that fail, drawn at random from all the enclosures.",
        Required = true,
    };

    private readonly DurationOption _window = new("--window", "Spread the failures over this time, with rebuilds between them.");
    private readonly RepairOptions _repairs = new();
    private readonly EffortOptions _effort = new();
    private readonly OutputFileOption _report = OutputFileOption.Report();

    public static Command Create(Terminal terminal) => new BurstCommand(terminal).Build();

    private ExampleCommand Build()
    {
        var command = new ExampleCommand(
            "burst",
            "Gives the chance of losing data when many devices fail at once, or within a window.",
            "xorpod analyze burst raid:1x8+2 --failures 110 --placement g-sodp --devices 121 --enclosures 91 --window 24h");
        _placement.AddTo(command);
        Array.ForEach<Option>([_failures, _window, .. _repairs.All, .. _effort.All, _report], command.Options.Add);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        using var stop = new StopSignal();
        Effort effort = _effort.Read(parsed, stop.Token);
        (LayoutSpec spec, PlacedLayout placed, int? enclosures) = _placement.Read(parsed, effort.Seed);
        var burst = new Burst(placed, enclosures ?? 1, parsed.GetValue(_failures)) { Window = ReadWindow(parsed) };
        Estimate loss = ProgressBar.Run(terminal, "Bursts", progress => burst.Loss(effort with { Progress = progress }));
        bool interrupted = stop.Token.IsCancellationRequested;
        EffortOptions.NoteShortfall(terminal, effort, loss);

        double? repairHours = burst.Window?.Repairs.LoneRepairHours(new RebuildMap(placed));
        string[] setting =
        [
            PlacementOptions.Describe($"{spec.Name} at tolerance {placed.Code.Tolerance}", placed, burst.Enclosures),
            $"{Words.Count(burst.Failures, "failure")} "
                + $"{(burst.Window is null ? "at once" : $"within {Units.Duration(burst.Window.Hours)}")}",
            .. burst.Window is null ? (string[])[] : [$"Repairs: {RepairOptions.Describe(burst.Window.Repairs, repairHours!.Value)}"],
        ];
        if (parsed.WantsJson())
        {
            terminal.PrintJson(new
            {
                layout = spec.Name,
                placed.Code.Tolerance,
                placement = placed.Kind.Name(),
                placed.Devices,
                burst.Enclosures,
                burst.Failures,
                windowHours = burst.Window?.Hours ?? 0,
                repairHours,
                lossProbability = loss.Value,
                loss.Low,
                loss.High,
                exact = loss.IsExact,
                interrupted,
            });
        }
        else
        {
            Array.ForEach(setting, terminal.Print);
            terminal.Print($"  Loss probability  {EffortOptions.Describe(loss)}");
        }

        _report.Write(
            parsed,
            terminal,
            () => ProgressBar.Run(terminal, "Report", progress => new BurstReport(burst, loss, effort).ToHtml(setting, progress)));
    }

    private BurstWindow? ReadWindow(ParseResult parsed)
    {
        RepairRules repairs = _repairs.Read(parsed);
        double? hours = _window.Hours(parsed, mayBeZero: true);
        parsed.Refuse("needs --window: nothing is rebuilt between failures at one instant", hours is null ? _repairs.All : []);
        return hours > 0 ? new BurstWindow(hours.Value, repairs) : null;
    }
}
