using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Client.Formatting;
using XorPod.Core;

namespace XorPod.Cli.Status;

internal static class StatusCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var all = new Option<bool>("--all")
        {
            Description =
                $"List every chip. Of more than {StatusOutput.MostChipsListed}, those with nothing to report are otherwise left out.",
        };
        var command = new ExampleCommand(
            "status",
            "Shows the array's state, what is wrong and what to do next.",
            "xorpod status -d sim:pod")
        {
            device, all,
        };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            PodStatus status = pod.GetStatus();
            IReadOnlyList<SocketStatus> sockets = pod.GetSockets();
            var banks = BankReport.Of(pod, status, sockets);
            var output = new StatusOutput(
                status,
                status.SizeBlocks > 0 ? pod.GetLayout().Name : null,
                [.. Diagnosis.Of(status, sockets), .. BankText.Diagnose(banks, status)],
                status.LostBlocks > 0 ? pod.GetLostRanges() : [],
                [.. sockets.Where(socket => socket.State != SocketState.Empty).Select(ChipReport.Of)])
            {
                Banks = banks,
            };
            if (parsed.WantsJson())
            {
                output.PrintJson(terminal);
            }
            else
            {
                output.Print(terminal, parsed.GetValue(all));
            }

            return (int)ExitCodeOf(status, output.Chips);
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
}
