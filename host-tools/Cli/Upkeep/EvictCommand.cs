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
        var command = new ExampleCommand(
            "evict",
            "Copies a failing chip to a spare, a blank chip or spare space, before it dies.",
            "xorpod evict -d sim:pod 7")
        {
            socket, device, noWait,
        };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            SocketStatus chip = socket.Resolve(parsed, pod);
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

            pod.Evict(chip.Socket);
            if (Rebuilding.Follow(pod, terminal, !parsed.GetValue(noWait), parsed.WantsJson()).RebuildWork == 0)
            {
                terminal.Note(pod.GetSockets()[chip.Socket].State == SocketState.Failing
                    ? $"Leave the chip in socket {chip.Socket} in for now. 'xorpod status' says what it waits for."
                    : $"The chip in socket {chip.Socket} can be taken out.");
            }
        });
        return command;
    }
}
