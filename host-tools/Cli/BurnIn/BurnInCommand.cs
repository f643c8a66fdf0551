using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Options;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Cli.Status;
using XorPod.Cli.Upkeep;
using XorPod.Client;
using XorPod.Client.BurnIn;
using XorPod.Client.Link;
using XorPod.Core;

namespace XorPod.Cli.BurnIn;

internal sealed class BurnInCommand(Terminal terminal)
{
    private readonly DeviceOption _device = new();
    private readonly SocketList _sockets = new(allUnlessGiven: true);
    private readonly NumberOption<int> _passes =
        new("--passes", "How often to write and verify a pattern and its inverse (1 unless given).", 1, BurnInOptions.MostPasses);

    private readonly Option<bool> _keepData = new("--non-destructive")
    {
        Description = "Test an array that holds data: patterns in its free space, then a scrub.",
    };

    private readonly Option<bool> _force = new("--force") { Description = "Destroy an existing array, or other data on the chips." };
    private readonly Option<bool> _restart = new("--restart") { Description = "Start afresh, even if the chips hold an unfinished run." };
    private readonly OutputFileOption _report =
        new("--report", "FILE.html", "Where the report goes, with FILE.json beside it (burnin-DATE-TIME.html unless given).");
    private readonly Option<bool> _yes = CommonOptions.Yes();
    private readonly WaitOption _wait = new("How long to keep trying after a pulled cable or a power cut.");

    public static Command Create(Terminal terminal)
    {
        var burnIn = new BurnInCommand(terminal);
        var command = new ExampleCommand(
            "burnin",
            "Tests all chips at once, and gives each a verdict. Resumes an unfinished run.",
            "xorpod burnin -d sim:pod --passes 2 --yes")
        {
            burnIn._sockets, burnIn._device, burnIn._passes, burnIn._keepData,
            burnIn._force, burnIn._restart, burnIn._report, burnIn._wait, burnIn._yes,
        };
        command.SetAction(burnIn.Run);
        return command;
    }

    private static void RequireConsent(PodStatus status, IReadOnlyList<SocketStatus> all, SocketStatus[] chosen, bool force)
    {
        int[] members = [.. chosen.Where(BurnInRun.IsInArray).Select(socket => socket.Socket)];
        int[] others = [.. chosen.Where(BurnInRun.HoldsData).Select(socket => socket.Socket).Except(members)];
        if (members.Length > 0 && members.Length < all.Count(BurnInRun.IsInArray))
        {
            throw new CommandException(
                ExitCode.Failed,
                $"The array uses {Words.Sockets(members)}, so nothing was changed. "
                    + "Free a chip with 'xorpod evict', or test it in place with --non-destructive.");
        }

        if (members.Length > 0 && !force)
        {
            string data = status.SizeBlocks > 0 ? $" with {Blocks.Size(status.UsedBlocks)} of data" : "";
            throw new CommandException(
                ExitCode.Failed,
                $"The chips hold an array{data}, so nothing was changed. "
                    + "Test it with --non-destructive, name other sockets, or destroy it with --force.");
        }

        if (others.Length > 0 && !force)
        {
            throw new CommandException(
                ExitCode.Failed,
                $"Other data is on {Words.Sockets(others)}, so nothing was changed. Name other sockets, or destroy it with --force.");
        }
    }

    private static void Scrub(PodClient pod, BurnInOptions options)
    {
        pod.Scrub();
        PodStatus status = BackgroundWork.Await(pod, now => now.ScrubWork + now.RebuildWork, share =>
        {
            options.Stop.ThrowIfCancellationRequested();
            options.Progress(new BurnInProgress("Scrubbing the data", share, Left: null, BadChips: 0));
        });
        if (status.ScrubWork > 0)
        {
            throw new PodException(BackgroundWork.Stalled("scrub", status).Message);
        }
    }

    private int Run(ParseResult parsed)
    {
        BurnInOptions options = OptionsIn(parsed);
        bool keepData = parsed.GetValue(_keepData);
        DateTimeOffset started = DateTimeOffset.Now;
        using PodClient pod = _device.Connect(parsed);
        IReadOnlyList<SocketStatus> sockets = BurnInRun.Survey(pod, terminal.Note);
        Func<BurnInOptions, BurnInResult> work = keepData ? PrepareExercise(pod) : PrepareBurnIn(parsed, pod, sockets, options);

        using var stop = new StopSignal();
        BurnInResult result =
            BurnInDisplay.Run(terminal, (progress, note) => work(options with { Progress = progress, Note = note, Stop = stop.Token }));
        var report = new BurnInReport(_device.NameIn(parsed), started, DateTimeOffset.Now - started, keepData, result, sockets);
        if (parsed.WantsJson())
        {
            terminal.PrintJson(report.Document);
        }
        else
        {
            report.Print(terminal);
        }

        report.Save(terminal, parsed.GetValue(_report));
        if (result.Interruption is { } interruption)
        {
            throw new CommandException(
                interruption is PodUnreachableException ? ExitCode.Unreachable : ExitCode.Failed,
                $"{(interruption is PodException ? interruption.Message : "Stopped.")}\n"
                    + $"The burn-in is not finished.{(keepData ? "" : " Run the same command to go on from where it stopped.")}");
        }

        if (keepData)
        {
            Diagnosis.ThrowIfLost(pod.GetStatus(), pod.GetLostRanges());
        }

        return (int)(result.Chips.Any(chip => chip.Failed) ? ExitCode.Degraded : ExitCode.Done);
    }

    private BurnInOptions OptionsIn(ParseResult parsed)
    {
        _sockets.In(parsed, [0]);
        if (parsed.GetValue(_keepData) && (parsed.GetValue(_force) || parsed.GetValue(_restart) || parsed.GetValue(_sockets) is [_, ..]))
        {
            throw new FormatException("--non-destructive tests the whole array, so it takes no sockets, --force or --restart.");
        }

        return new BurnInOptions
        {
            Passes = parsed.GetValue(_passes) is > 0 and int passes ? passes : null,
            Force = parsed.GetValue(_force),
            Restart = parsed.GetValue(_restart),
            Wait = _wait.In(parsed),
        };
    }

    private Func<BurnInOptions, BurnInResult> PrepareBurnIn(
        ParseResult parsed,
        PodClient pod,
        IReadOnlyList<SocketStatus> sockets,
        BurnInOptions options)
    {
        int[] occupied = [.. sockets.Where(socket => socket.Part is not null || socket.Refusal is not null)
            .Select(socket => socket.Socket)];
        int[] numbers = occupied.Length > 0
            ? _sockets.In(parsed, occupied)
            : throw new CommandException(ExitCode.Failed, "No chip answers. Check the wiring and the chips' power.");
        SocketStatus[] chosen = numbers[^1] < sockets.Count
            ? [.. numbers.Select(number => sockets[number])]
            : throw new FormatException($"There is no socket {numbers[^1]}: the controller has sockets 0 to {sockets.Count - 1}.");
        RequireConsent(pod.GetStatus(), sockets, chosen, options.Force);

        int cycles = TestPlan.CyclesFor(options.Passes ?? 1);
        int rated = chosen.Select(socket => socket.Part?.RatedCycles ?? 0).Where(rating => rating > 0).DefaultIfEmpty().Min();
        string wear = rated > 0 ? $", and uses {cycles:N0} of their {rated:N0} rated cycles" : "";
        string destroys = chosen.Any(BurnInRun.IsInArray) ? "DESTROYS the existing array, " : "";
        Confirmation.Require(terminal, parsed.GetValue(_yes), $"This {destroys}overwrites everything on {Words.Sockets(numbers)}{wear}.");
        return running => new BurnInRun(pod, chosen, running).Run();
    }

    private static Func<BurnInOptions, BurnInResult> PrepareExercise(PodClient pod) => pod.GetStatus() switch
    {
        { State: PodState.Healthy } => running => new ArrayExercise(pod, running).Run(() => Scrub(pod, running)),
        { State: PodState.Unformatted } =>
            throw new CommandException(ExitCode.Failed, "The chips hold no array. Leave out --non-destructive to test them."),
        { Obstacle: not Outcome.Done } status =>
            throw new PodRefusedException(status.Obstacle, Refusals.Explain(status.Obstacle, status.HeapBytes)),
        var status => throw new CommandException(
            ExitCode.Failed,
            $"The array is {Words.Name(status.State)}, and is given no extra work until it is healthy. See 'xorpod status'."),
    };
}
