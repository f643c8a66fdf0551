using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Client.Formatting;
using XorPod.Core;

namespace XorPod.Cli.Upkeep;

internal static class SpareCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var socket = new SocketArgument("The socket of the chip to add.");
        var force = new Option<bool>("--force") { Description = "Take a chip that holds other data, and destroy that." };
        Option<bool> noWait = BackgroundWork.NoWait();
        Option<bool> yes = CommonOptions.Yes();
        var command = new ExampleCommand(
            "spare",
            "Adds a chip as a spare, which takes over by itself when another fails.",
            "xorpod spare -d sim:pod 21")
        {
            socket, device, force, yes, noWait,
        };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            int number = socket.Resolve(parsed, pod).Socket;
            if (parsed.GetValue(force))
            {
                Confirmation.Require(terminal, parsed.GetValue(yes), $"This destroys whatever the chip in socket {number} holds.");
            }

            Add(pod, number, parsed.GetValue(force));
            terminal.Note($"The chip in socket {number} has joined the array.");
            Rebuilding.Follow(pod, terminal, !parsed.GetValue(noWait), parsed.WantsJson());
        });
        return command;
    }

    private static void Add(PodClient pod, int socket, bool force)
    {
        try
        {
            pod.AddSpare(socket, force);
        }
        catch (PodRefusedException refusal) when (refusal.Code == Outcome.UnsuitableChip && !force
            && pod.GetSockets()[socket] is { State: SocketState.Stale, BurnInVerdict: not BurnInVerdict.Bad } chip
            && chip.Part?.SizeBytes >= Newcomers.BytesNeeded(pod.GetSockets()))
        {
            throw new CommandException(
                ExitCode.Failed, $"The chip in socket {socket} was evicted, or left out for failing. To try it again, add --force.");
        }
    }
}
