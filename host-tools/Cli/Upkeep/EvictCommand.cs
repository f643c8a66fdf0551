using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Core;

namespace XorPod.Cli.Upkeep;

internal static class EvictCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var socket = new SocketArgument("The socket of the chip to copy out.");
        Option<bool> noWait = BackgroundWork.NoWait();
        var cancel = new Option<bool>("--cancel") { Description = "Give the chip its place back, if the copy has not finished." };
        var command = new ExampleCommand(
            "evict",
            "Copies a failing chip to a spare, a blank chip or spare space, before it dies.",
            "xorpod evict -d sim:pod 7")
        {
            socket, device, noWait, cancel,
        };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            SocketStatus chip = socket.Resolve(parsed, pod);
            if (parsed.GetValue(cancel))
            {
                terminal.Note(Cancel(pod, chip));
                Rebuilding.Follow(pod, terminal, !parsed.GetValue(noWait), parsed.WantsJson());
                return;
            }

            if (chip.State == SocketState.Stale)
            {
                terminal.Note($"The array no longer uses the chip in socket {chip.Socket}. It can be taken out.");
                Rebuilding.Follow(pod, terminal, !parsed.GetValue(noWait), parsed.WantsJson());
                return;
            }

            if (chip.State is not (SocketState.Online or SocketState.Rebuilding or SocketState.Failing) && pod.GetStatus().SizeBlocks > 0)
            {
                throw new CommandException(
                    ExitCode.Failed,
                    $"Socket {chip.Socket} is {Words.Name(chip.State)}, so there is nothing to copy out. "
                        + "'xorpod status' lists the members.");
            }

            // A chip that has lost its place is being copied out already.
            if (chip is not { State: SocketState.Failing, Member: < 0 })
            {
                pod.Evict(chip.Socket);
            }

            if (Rebuilding.Follow(pod, terminal, !parsed.GetValue(noWait), parsed.WantsJson()).RebuildWork == 0)
            {
                terminal.Note(pod.GetSockets()[chip.Socket].State switch
                {
                    SocketState.Failing => $"Leave the chip in socket {chip.Socket} in for now. 'xorpod status' says what it waits for.",
                    SocketState.Online or SocketState.Rebuilding =>
                        throw new CommandException(ExitCode.Failed, "The eviction was cancelled, so leave the chip in."),
                    _ => $"The chip in socket {chip.Socket} can be taken out.",
                });
            }
        });
        return command;
    }

    private static string Cancel(PodClient pod, SocketStatus chip)
    {
        try
        {
            pod.CancelEviction(chip.Socket);
        }
        catch (PodRefusedException refusal) when (refusal.Code == Outcome.Invalid)
        {
            throw new CommandException(ExitCode.Failed, pod.GetSockets()[chip.Socket].State == SocketState.Stale
                ? $"The chip in socket {chip.Socket} has been copied out already. 'xorpod spare {chip.Socket} --force' takes it back in."
                : $"No eviction from socket {chip.Socket} is under way.");
        }

        return chip.State == SocketState.Failing
            ? $"The chip in socket {chip.Socket} has its place back."
            : $"The chip in socket {chip.Socket} is not being evicted.";
    }
}
