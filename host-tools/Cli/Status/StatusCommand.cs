using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Cli.Volume;
using XorPod.Client;
using XorPod.Core;

namespace XorPod.Cli.Status;

internal static class StatusCommand
{
    private const int RangesShown = 8;
    private const int MostChipsListed = 32;

    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var all = new Option<bool>("--all") { Description = $"List every chip. Of more than {MostChipsListed}, those with nothing to report are otherwise left out." };
        var command = new ExampleCommand("status", "Shows the array's state, what is wrong and what to do next.", "xorpod status -d sim:pod") { device, all };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            PodStatus status = pod.GetStatus();
            IReadOnlyList<SocketStatus> sockets = pod.GetSockets();
            var report = new Report(
                status.SizeBlocks > 0 ? pod.GetLayout().Name : null,
                Diagnosis.Of(status, sockets),
                status.LostBlocks > 0 ? pod.GetLostRanges() : [],
                [.. sockets.Where(socket => socket.State != SocketState.Empty).Select(ChipReport.Of)]);
            if (parsed.WantsJson())
            {
                PrintJson(terminal, report, status);
            }
            else
            {
                Print(terminal, report, status);
                PrintChips(terminal, report.Chips, parsed.GetValue(all));
            }

            return (int)ExitCodeOf(status, report.Chips);
        });
        return command;
    }

    private static ExitCode ExitCodeOf(PodStatus status, ChipReport[] chips) => status switch
    {
        { Obstacle: Outcome.NewerFormat or Outcome.HeapTooSmall } => ExitCode.Failed,
        { State: PodState.Lost } => ExitCode.DataLost,
        { State: PodState.Degraded or PodState.Rebuilding } => ExitCode.Degraded,

        // An array whose chips have all lost power looks like an empty enclosure, and a script must not take that for health.
        _ => chips.Length == 0 ? ExitCode.DataLost : ExitCode.Done,
    };

    private static void PrintJson(Terminal terminal, Report report, PodStatus status) => terminal.PrintJson(new
    {
        status.State,
        report.Layout,
        arrayId = status.State == PodState.Unformatted ? null : $"{status.ArrayId:X8}",
        status.Tolerance,
        status.TargetTolerance,
        status.SafeFailures,
        capacityBytes = Blocks.ToBytes(status.CapacityBlocks),
        sizeBytes = Blocks.ToBytes(status.SizeBlocks),
        usedBytes = Blocks.ToBytes(status.UsedBlocks),
        lostBytes = Blocks.ToBytes(status.LostBlocks),
        report.LostRanges,
        missingChips = status.MissingMembers,
        status.Trigger,
        bytesToFree = Blocks.ToBytes(status.AlarmBlocksToFree),
        status.Groups,
        groupsToRebuild = status.RebuildWork,
        groupsToPuncture = status.SwitchWork,
        groupsToScrub = status.ScrubWork,
        status.PowerOnSeconds,
        status.ChipFailures,
        report.Problems,
        report.Chips,
    });

    private static void Print(Terminal terminal, Report report, PodStatus status)
    {
        void Line(string label, string text) => terminal.Print($"{label,9}: {text}");

        Line("state", Words.Name(status.State));
        if (report.Layout is not null)
        {
            string switching = status.TargetTolerance > status.Tolerance ? $", switching to {status.TargetTolerance} with {Words.Count(status.SwitchWork, "group")} to go" : "";
            Line("layout", $"{report.Layout} on {status.Members} chips, array {status.ArrayId:X8}");
            Line("tolerance", $"{status.Tolerance}{switching}. {Diagnosis.Safety(status)}");
            string size = status.SizeBlocks == status.CapacityBlocks ? "" : $"; the volume's size is {Blocks.Size(status.SizeBlocks)}";
            Line("space", $"{Blocks.Size(status.UsedBlocks)} used of {Blocks.Size(status.CapacityBlocks)}{size}");
            Line("service", $"{Units.Duration(status.PowerOnSeconds / 3600.0)} of power-on time, with {Words.Count(status.ChipFailures, "chip failure")}");
            Line("scrub", DescribeScrub(status));
        }

        if (report.LostRanges.Count > 0)
        {
            Line("lost", $"bytes {ByteRange.Describe(report.LostRanges, RangesShown)}");
        }

        foreach (Diagnosis diagnosis in report.Problems)
        {
            Line("problem", diagnosis.Problem);
            Line("action", diagnosis.Action);
        }
    }

    private static void PrintChips(Terminal terminal, ChipReport[] chips, bool all)
    {
        ILookup<bool, ChipReport> isListed = chips.ToLookup(chip =>
            all || chips.Length <= MostChipsListed || chip is not { State: SocketState.Online, Errors: 0, BurnIn: BurnInVerdict.Unknown or BurnInVerdict.Good });
        if (isListed[true].Any())
        {
            ChipTable(isListed[true]).Print(terminal);
        }

        if (isListed[false].ToList() is [_, ..] quiet)
        {
            terminal.Print($"Online without errors: {Words.Count(quiet.Count, "chip")}, the most worn at {Words.Count(quiet.Max(chip => chip.MaxEraseCount), "erase")}. --all lists them.");
        }
    }

    private static string DescribeScrub(PodStatus status) => status switch
    {
        { ScrubWork: > 0 } => $"running, with {Words.Count(status.ScrubWork, "group")} to go",
        { LastScrubSeconds: 0 } => "none yet",
        _ => $"finished {Units.Duration((status.PowerOnSeconds - status.LastScrubSeconds) / 3600.0)} ago",
    };

    private static ResultTable ChipTable(IEnumerable<ChipReport> chips)
    {
        var table = new ResultTable("Socket", "State", "Part", "Member", "Erases", "Wear", "Errors", "Burn-in");
        foreach (ChipReport chip in chips)
        {
            double wear = (double)chip.MaxEraseCount / (chip.RatedCycles ?? 1);
            table.Add(
                chip.Socket,
                Words.Name(chip.State),
                chip.Part ?? "-",
                chip.Member is { } member ? member : "-",
                chip.MaxEraseCount,
                chip.RatedCycles is null ? "-" : Cell.Of(wear, $"{100 * wear:0.0}%"),
                chip.Errors,
                chip.BurnIn == BurnInVerdict.Unknown ? "-" : Words.Name(chip.BurnIn));
        }

        return table;
    }

    private sealed record Report(string? Layout, Diagnosis[] Problems, IReadOnlyList<ByteRange> LostRanges, ChipReport[] Chips);
}
