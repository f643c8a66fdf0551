using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Options;
using XorPod.Cli.Shell;
using XorPod.Cli.Status;
using XorPod.Cli.Upkeep;
using XorPod.Client;
using XorPod.Core;

namespace XorPod.Cli.Volume;

internal static class ReadCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var file = new Argument<string>("FILE") { Description = "The file to fill, or - for standard output." };
        var length = new SizeOption("--length", "How much to read.") { Required = true };
        var offset = SizeOption.Offset();
        var side = new Option<int?>("--side")
        {
            Description = "Read the side of a conflict that this chip belongs to, and change nothing.",
            HelpName = "SOCKET",
        };
        var command = new ExampleCommand(
            "read",
            "Copies a range of the volume to a file.",
            "xorpod read -d sim:pod copy.tar --length 2MiB --offset 1MiB")
        {
            file, device, length, offset, side,
        };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            var range = new ByteRange(offset.BytesIn(parsed) ?? 0, length.BytesIn(parsed) ?? 0);
            if (UserFile.IsStandardOutput(path) && parsed.WantsJson())
            {
                throw new CommandException(
                    ExitCode.BadUsage,
                    "The data and --json cannot both go to standard output. Name a file to read into.");
            }

            if (device.IsOwnFile(parsed, path))
            {
                throw new CommandException(
                    ExitCode.BadUsage,
                    $"{path} is part of the simulated enclosure itself. Name another file to read into.");
            }

            using PodClient pod = device.Connect(parsed);
            var found = Examination.Of(pod);
            int? socket = parsed.GetValue(side);
            if (socket is null)
            {
                HistoryDiagnoses.Warn(terminal, found);
                CheckReadable(pod, range);
            }
            else
            {
                CheckSide(pod, SocketArgument.Find(found.Sockets, socket.Value).Socket, range);
            }

            List<ByteRange> lostRanges = Fetch(pod, socket, range, path, terminal);

            // A simulated controller stops with the command, before it has stored the repairs that the read called for.
            if (device.IsSimulated(parsed) && found.Status.RebuildWork == 0 && socket is null)
            {
                BackgroundWork.Await(pod, terminal, "Repairing", status => status.RebuildWork);
            }

            Present(terminal, parsed.WantsJson(), path, range, lostRanges);
        });
        return command;
    }

    private static void CheckReadable(PodClient pod, ByteRange range)
    {
        try
        {
            pod.CheckRange(range.OffsetBytes, range.LengthBytes);
        }
        catch (PodRefusedException refusal) when (refusal.Code is Outcome.TooFewChips or Outcome.MetadataLost)
        {
            throw new CommandException(ExitCode.DataLost, $"Bytes {range} are lost for now, as is the whole volume. {refusal.Message}"
                + (refusal.Code == Outcome.TooFewChips
                    ? "\nIf they are gone for good, 'xorpod recover' saves what the other chips hold."
                    : ""));
        }
    }

    /// <summary>Reads the range's last byte, so that a refusal comes before the file is touched.</summary>
    private static void CheckSide(PodClient pod, int socket, ByteRange range)
    {
        try
        {
            pod.ReadSide(socket, Math.Max(0, range.OffsetBytes + range.LengthBytes - 1), new byte[1]);
        }
        catch (DataLostException)
        {
            // It is reported with the other lost ranges.
        }
        catch (PodRefusedException refusal) when (refusal.Code == Outcome.Invalid)
        {
            throw new CommandException(ExitCode.Failed, $"Socket {socket} names no side. 'xorpod status' lists each side's own chips.");
        }
    }

    private static void Read(PodClient pod, int? side, long offsetBytes, Span<byte> chunk)
    {
        if (side is { } socket)
        {
            pod.ReadSide(socket, offsetBytes, chunk);
        }
        else
        {
            pod.Read(offsetBytes, chunk);
        }
    }

    private static List<ByteRange> Fetch(PodClient pod, int? side, ByteRange range, string path, Terminal terminal)
    {
        using FileStream? created = UserFile.IsStandardOutput(path) ? null : UserFile.Create(path);
        Stream output = created ?? terminal.BinaryOutput;
        return ProgressBar.Run(terminal, "Reading", report =>
        {
            List<ByteRange> lostRanges = [];
            var buffer = new byte[Transfer.ChunkBytes];
            for (long doneBytes = 0; doneBytes < range.LengthBytes;)
            {
                if (created is null && terminal.OutputIsClosed())
                {
                    throw new CommandException(ExitCode.Failed, "The read was cut short, because standard output was closed.");
                }

                long position = range.OffsetBytes + doneBytes;
                Span<byte> chunk = buffer.AsSpan(0, (int)Math.Min(Transfer.ChunkBytesAt(position), range.LengthBytes - doneBytes));
                try
                {
                    Read(pod, side, position, chunk);
                }
                catch (DataLostException loss)
                {
                    loss.Ranges.ToList().ForEach(lost => lost.AppendTo(lostRanges));
                }

                output.Write(chunk);
                doneBytes += chunk.Length;
                report((double)doneBytes / range.LengthBytes);
            }

            output.Flush();
            return lostRanges;
        });
    }

    private static void Present(Terminal terminal, bool json, string path, ByteRange range, List<ByteRange> lostRanges)
    {
        long lostBytes = lostRanges.Sum(lost => lost.LengthBytes);
        if (json)
        {
            terminal.PrintJson(new { range.OffsetBytes, readBytes = range.LengthBytes - lostBytes, lostBytes, lostRanges });
        }
        else if (!UserFile.IsStandardOutput(path) && lostBytes == 0)
        {
            terminal.Print($"Read {Units.ExactSize(range.LengthBytes)} from offset {range.OffsetBytes} into {path}.");
        }

        if (lostBytes > 0)
        {
            throw new CommandException(
                ExitCode.DataLost,
                $"{Units.Size(lostBytes)} is lost: bytes {ByteRange.Describe(lostRanges)}.\n"
                    + "They read as zeros, and all the rest is right. 'xorpod status' says what to do, and --json lists every range.");
        }
    }
}
