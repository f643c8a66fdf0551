using System.CommandLine;
using XorPod.Analysis.Banks;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Planning;
using XorPod.Analysis.Survival;
using XorPod.Cli.Layouts;
using XorPod.Cli.Options;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

internal sealed class BanksCommand
{
    private const int MostSockets = LayoutSpec.MaxStoredDevices;

    private readonly Argument<string> _spec = LayoutArgument.Spec();
    private readonly Option<int?> _tolerance = LayoutArgument.Tolerance();
    private readonly NumberOption<int> _bankSize = new("--bank-size", "Sockets 0 to N-1 are a bank, and so on.", 1, MostSockets)
    {
        Required = true,
    };

    private readonly NumberOption<int> _chips = new("--chips", "The number of chips, if some are spares.", 2, MostSockets);
    private readonly DurationOption _bankMttf = new("--bank-mttf", "The mean time to the failure of a bank. With it, the nines are given.");
    private readonly ConditionOptions _conditions = new(assumeTypical: true);
    private readonly OutputFileOption _csv = OutputFileOption.Csv();

    public static Command Create(Terminal terminal)
    {
        var banks = new BanksCommand();
        var command = new ExampleCommand(
            "banks",
            "Counts the failures of whole banks that lose data, with the devices in order and as format --bank-size assigns them.",
            "xorpod analyze banks tuned:3 --bank-size 6 --chips 24 --bank-mttf 50y")
        { banks._spec, banks._bankSize, banks._chips, banks._tolerance, banks._bankMttf, banks._csv };
        banks._conditions.AddTo(command);
        command.SetAction(parsed => banks.Run(parsed, terminal));
        return command;
    }

    private static ResultTable Tabulate(Seated inOrder, Seated? assigned)
    {
        var table = new ResultTable("Banks", "Further chips", "Fatal in order", "All in order", "Fatal as assigned", "All as assigned");
        foreach ((int index, BankFailureCount row) in inOrder.Rows.Index())
        {
            BankFailureCount? other = assigned?.Rows[index];
            table.Add(
                row.Banks, row.FurtherChips, Count(row.FatalSets), Count(row.AllSets), Count(other?.FatalSets), Count(other?.AllSets));
        }

        return table;

        static Cell Count(long? sets) => new($"{sets:N0}", $"{sets}");
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        LayoutSpec spec = LayoutArgument.Resolve(parsed.GetRequiredValue(_spec));
        LayoutModel model = spec.At(parsed.GetValue(_tolerance));
        int bankSize = parsed.GetValue(_bankSize);
        int[] sockets = BankAssignment.InTurn(Enumerable.Range(0, ChipsOf(parsed, spec)), bankSize);
        Conditions conditions = _conditions.Read(parsed, terminal);
        double? bankMttfHours = _bankMttf.Hours(parsed);
        if (bankMttfHours is not null && conditions.MttfHours is null)
        {
            throw new CommandException(ExitCode.BadUsage, "--bank-mttf needs a constant rate for the chips, from --mttf or --afr.");
        }

        Seated inOrder = Seat([.. Enumerable.Range(0, spec.DeviceCount)]);
        Seated? assigned = BankAssignment.Find(spec, bankSize, sockets) is { } found ? Seat(found) : null;
        string? refusal = assigned is null ? BankedLayout.Refusal(spec, model.Tolerance, bankSize, sockets) : null;
        _csv.Write(parsed, terminal, () => Tabulate(inOrder, assigned).ToCsv());
        if (parsed.WantsJson())
        {
            terminal.PrintJson(new { layout = model.Name, model.Tolerance, bankSize, chips = sockets.Length, inOrder, assigned, refusal });
            return;
        }

        terminal.Print(LayoutText.Summary(model));
        Tabulate(inOrder, assigned).Print(terminal);
        terminal.Print(refusal ?? $"Sockets by device, as assigned: {string.Join(' ', assigned!.Sockets)}");
        if (bankMttfHours is { } hours)
        {
            terminal.Print($"With {conditions}, and an MTTF of {Units.Duration(hours)} for a bank:");
            terminal.Print($"  {inOrder.Nines:0.00} nines in order{(assigned is null ? "" : $", and {assigned.Nines:0.00} as assigned")}.");
        }

        Seated Seat(int[] socketOfDevice)
        {
            var failures = new BankFailures(model, bankSize, socketOfDevice);
            double? loss = bankMttfHours is { } bankHours
                ? failures.LossProbability(conditions.MttfHours!.Value, bankHours, conditions.MttrHours, conditions.MissionHours)
                : null;
            return new Seated(socketOfDevice, failures.Rows, loss);
        }
    }

    private int ChipsOf(ParseResult parsed, LayoutSpec spec)
    {
        int chips = parsed.GetValue(_chips) is > 0 and int given ? given : Math.Min(spec.DeviceCount, MostSockets);
        return chips >= spec.DeviceCount
            ? chips
            : throw new CommandException(ExitCode.BadUsage, $"{spec.Name} has {spec.DeviceCount} devices, too many for {chips} chips.");
    }

    private sealed record Seated(int[] Sockets, IReadOnlyList<BankFailureCount> Rows, double? LossProbability)
    {
        public double? Nines => LossProbability is { } loss ? SurvivalResult.NinesOf(loss) : null;
    }
}
