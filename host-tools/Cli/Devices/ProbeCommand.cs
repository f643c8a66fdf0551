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
            Refused[] refused =
                [.. sockets.Where(socket => socket.Refusal is not null).Select(socket => new Refused(socket.Socket, socket.Refusal!))];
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
        socket.State,
        part.TableSizeBytes > 0 ? part.TableSizeBytes : null,
        [.. WarningsOf(part)]);

    private static IEnumerable<string> WarningsOf(ChipPart part)
    {
        if (part.TableSizeBytes > 0)
        {
            yield return $"Its id and its SFDP table disagree: the id gives {Units.Size(part.IdSizeBytes)} and the table "
                + $"{Units.Size(part.TableSizeBytes)}. Format proves {Units.Size(part.SizeBytes)} before it relies on that.";
        }

        if (part.ReliesOnPartialErase)
        {
            yield return "Its array relies on a small erase that does not work at every address, so writes may fail. "
                + "Copy the data off, and format again.";
        }
    }

    private static void Print(Terminal terminal, Chip[] chips, Refused[] refused)
    {
        if (chips.Length > 0)
        {
            var table = new ResultTable("Socket", "Part", "Kind", "JEDEC id", "Size", "Page", "Erase", "State");
            foreach (Chip chip in chips)
            {
                table.Add(chip.Socket, chip.Part, Words.Name(chip.Kind), chip.JedecId,
                    Size(chip.SizeBytes), Size(chip.PageBytes), Size(chip.EraseBytes), Words.Name(chip.State));
            }

            table.Print(terminal);
        }

        terminal.Print(chips.Length + refused.Length == 0
            ? "No chip answers. Check the wiring and the chips' power."
            : $"{Words.Count(chips.Length, "usable chip")}, {Units.Size(chips.Sum(chip => chip.SizeBytes))} in all.");
        foreach (IGrouping<string, int> warning in from chip in chips from text in chip.Warnings group chip.Socket by text)
        {
            terminal.Print($"{(warning.Count() == 1 ? "The" : "Each")} chip in {Words.Sockets(warning)}: {warning.Key}");
        }

        foreach (Refused chip in refused)
        {
            terminal.Print($"The chip in socket {chip.Socket} cannot be used: {chip.Reason.TrimEnd('.')}.");
        }
    }

    private static Cell Size(long bytes) => Cell.Of(bytes, bytes == 0 ? "-" : Units.Size(bytes));

    private sealed record Chip(
        int Socket,
        string Part,
        ChipKind Kind,
        string JedecId,
        long SizeBytes,
        long PageBytes,
        long EraseBytes,
        SocketState State,
        long? TableSizeBytes,
        string[] Warnings);

    private sealed record Refused(int Socket, string Reason);
}
