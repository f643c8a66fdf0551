using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Shell;
using XorPod.Cli.Status;
using XorPod.Client;
using XorPod.Client.Link;
using XorPod.Core;

namespace XorPod.Cli.Upkeep;

internal static class ResolveCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var keep = new Option<int>("--keep")
        {
            Description = "A chip of the side to keep. 'xorpod status' lists the sides.",
            HelpName = "SOCKET",
            Required = true,
        };
        Option<bool> yes = CommonOptions.Yes();
        var command = new ExampleCommand(
            "resolve",
            "Settles a conflict: keeps one side, and gives up the others.",
            "xorpod resolve -d sim:pod --keep 0")
        {
            device, keep, yes,
        };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            int socket = parsed.GetValue(keep);
            string? cost = CostOfKeeping(Examination.Of(pod), socket);
            if (cost is not null)
            {
                Confirmation.Require(terminal, parsed.GetValue(yes), cost);
                if (parsed.GetValue(yes))
                {
                    terminal.Note(cost);
                }

                Resolve(pod, socket);
            }

            PodStatus status = pod.GetStatus();
            if (parsed.WantsJson())
            {
                terminal.PrintJson(new { resolved = cost is not null, status.State, arrayId = $"{status.ArrayId:X8}" });
            }
            else
            {
                terminal.Print($"{(cost is null ? "There is nothing to resolve" : $"Kept the side of socket {socket}")}. "
                    + Diagnosis.Summary(status));
            }
        });
        return command;
    }

    /// <returns>Null if the chip's side is served and has no rival, as after a resolve whose answer was lost.</returns>
    private static string? CostOfKeeping(Examination found, int socket)
    {
        SocketStatus chip = SocketArgument.Find(found.Sockets, socket);
        if (found.Sides.FirstOrDefault(side => side.Sockets.Contains(socket)) is { } kept)
        {
            IEnumerable<string> others = found.Sides.Where(side => side != kept).Select(side => side.ArrayId == kept.ArrayId
                ? $"It GIVES UP, for good, what only this side has: {SideText.Of(side)}."
                : $"It leaves alone, and no longer serves, {SideText.Of(side)}.");
            return $"This keeps {SideText.Of(kept)}.\n{string.Join('\n', others)}";
        }

        if (found.Sides.Count == 0 && found.Status.SizeBlocks == 0)
        {
            throw new PodRefusedException(found.Status.Obstacle, Refusals.Explain(found.Status.Obstacle, found.Status.HeapBytes));
        }

        if (found.Sides.Count > 0 || chip.State is not (SocketState.Online or SocketState.Rebuilding or SocketState.Failing))
        {
            throw new CommandException(
                ExitCode.Failed,
                $"Socket {socket} names no side that can be kept, so nothing was changed. 'xorpod status' lists the sides.");
        }

        return found.SocketsIn(SocketState.SetAside) is [_, ..] setAside
            ? $"This keeps the served data, and GIVES UP, for good, the writes on {Words.Sockets(setAside)}."
            : null;
    }

    private static void Resolve(PodClient pod, int socket)
    {
        try
        {
            pod.Resolve(socket);
        }
        catch (PodRefusedException refusal) when (refusal.Code is Outcome.TooFewChips or Outcome.MetadataLost)
        {
            throw new CommandException(
                ExitCode.DataLost,
                $"Too few chips of that side are present to keep it. Put back the rest, or save it with 'xorpod recover --side {socket}'.");
        }
    }
}
