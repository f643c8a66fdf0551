using System.CommandLine;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Core;
using XorPod.Core.Chips;

namespace XorPod.Cli.Devices;

internal static class ProbeCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var command = new ExampleCommand("probe", "Lists the chips in the enclosure.", "xorpod probe -d sim:pod") { device };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            pod.GetStatus();
            IReadOnlyList<SocketStatus> sockets = pod.GetSockets();
            Chip[] chips = [.. sockets.Where(socket => socket.Part is not null).Select(socket => Describe(socket, socket.Part!))];
            Refused[] refused = [.. sockets.Where(socket => socket.Refusal is not null).Select(socket => new Refused(socket.Socket, socket.Refusal!))];
            if (parsed.WantsJson())
            {
                terminal.PrintJson(new { sockets = sockets.Count, chips, refused });
            }
            else
            {
                Print(terminal, chips, refused);
            }
        });
        return command;
    }

    private static Chip Describe(SocketStatus socket, ChipPart part) => new(
        socket.Socket,
        part.Name,
        part.Kind,
        $"{part.JedecId:X6}",
        part.AsInDatasheet(part.SizeBytes),
        part.AsInDatasheet(part.PageBytes),
        part.AsInDatasheet(part.EraseBytes),
        socket.State);

    private static void Print(Terminal terminal, Chip[] chips, Refused[] refused)
    {
        if (chips.Length > 0)
        {
            var table = new ResultTable("Socket", "Part", "Kind", "JEDEC id", "Size", "Page", "Erase", "State");
            foreach (Chip chip in chips)
            {
                table.Add(chip.Socket, chip.Part, Words.Name(chip.Kind), chip.JedecId, Size(chip.SizeBytes), Size(chip.PageBytes), Size(chip.EraseBytes), Words.Name(chip.State));
            }

            table.Print(terminal);
        }

        terminal.Print(chips.Length + refused.Length == 0
            ? "No chip answers. Check the wiring and the chips' power."
            : $"{Words.Count(chips.Length, "usable chip")}, {Units.Size(chips.Sum(chip => chip.SizeBytes))} in all.");
        foreach (Refused chip in refused)
        {
            terminal.Print($"The chip in socket {chip.Socket} cannot be used: {chip.Reason.TrimEnd('.')}.");
        }
    }

    private static Cell Size(long bytes) => Cell.Of(bytes, bytes == 0 ? "-" : Units.Size(bytes));

    private sealed record Chip(int Socket, string Part, ChipKind Kind, string JedecId, long SizeBytes, long PageBytes, long EraseBytes, SocketState State);

    private sealed record Refused(int Socket, string Reason);
}
