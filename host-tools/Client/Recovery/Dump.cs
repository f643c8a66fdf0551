using Microsoft.Win32.SafeHandles;
using XorPod.Core.Chips;
using XorPod.Core.Chips.Drivers;
using XorPod.Core.Store.Media;

namespace XorPod.Client.Recovery;

/// <summary>A file with a chip's label in it, open for reading only.</summary>
internal sealed class Dump : IDisposable
{
    public const int LargestBytes = 1 << 30;

    /// <summary>The store refuses a chip that is too small, so a dump that was cut short must pass for a large one.</summary>
    private const int LeastPartBytes = 256 << 20;

    private readonly SafeFileHandle _file;
    private readonly Label _label;

    private Dump(SafeFileHandle file, Reading reading) =>
        (_file, _label, Form, IsNewerFormat) =
            (file, reading.Socket.Label, reading.Form, reading.Socket.Contents == SocketContents.NewerFormat);

    public DumpForm Form { get; }

    public bool IsNewerFormat { get; }

    /// <summary>0 for a chip that belongs to no array.</summary>
    public int ArrayId => _label.ArrayId;

    /// <summary>The same in all dumps of one chip.</summary>
    public (int Entry, int Serial) Identity => (_label.Chip, _label.Serial);

    /// <summary>The whole extents that the file holds.</summary>
    public long Extents => AddressBytes(RandomAccess.GetLength(_file), Form) / _label.ExtentBytes;

    /// <summary>Null if the file has no label.</summary>
    public static Dump? Open(string path)
    {
        // A pipe or a device has no length, and opening it could wait for ever.
        if (Target(path) is not { Length: >= ExtentHeader.SizeBytes and <= LargestBytes } target)
        {
            return null;
        }

        SafeFileHandle file = File.OpenHandle(target.FullName, FileMode.Open, FileAccess.Read, FileShare.Read);
        Reading best = Enum.GetValues<DumpForm>().Select(form => Read(file, form)).MaxBy(reading => (reading.Headers, reading.FitsLength))!;
        if (best.Headers > 0 || best.Socket.Contents == SocketContents.NewerFormat)
        {
            return new Dump(file, best);
        }

        file.Dispose();
        return null;
    }

    /// <summary>The file itself, behind any links.</summary>
    public static FileInfo Target(string path) =>
        new(new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : path);

    /// <summary>A dump does not say how its chip erases. Taking an extent for the erase block gives the store the same geometry.</summary>
    public DumpChip AsChip() => new(_file, Form, new ChipPart
    {
        SizeBytes = (int)Math.Max(RandomAccess.GetLength(_file), LeastPartBytes),
        EraseBytes = _label.ExtentBytes,
    });

    public void Dispose() => _file.Dispose();

    /// <summary>Each header names its own address, so past the first, only the right form finds them.</summary>
    private static Reading Read(SafeFileHandle file, DumpForm form)
    {
        long lengthBytes = RandomAccess.GetLength(file);
        var part = new ChipPart
        {
            SizeBytes = (int)AddressBytes(lengthBytes, form),
            EraseBytes = form == DumpForm.Plain ? 0 : NandChip.BlockBytes,
        };
        var bank = new SocketBank(new DumpBench([new DumpChip(file, form, part)]).Hardware);
        Socket socket = bank.Sockets[0];
        bank.Identify(socket);
        int extentBytes = socket.Label.ExtentBytes;
        if (socket.Contents != SocketContents.Labelled
            || extentBytes > LeastPartBytes
            || (extentBytes % NandChip.BlockBytes == 0) == (form == DumpForm.Plain))
        {
            return new Reading(form, socket, Headers: 0, FitsLength: form == DumpForm.Plain);
        }

        int headers = Enumerable.Range(0, (part.SizeBytes + extentBytes - 1) / extentBytes)
            .Count(extent => bank.ReadHeader(socket, extent * extentBytes));
        return new Reading(form, socket, headers, part.SizeBytes % extentBytes == 0);
    }

    private static long AddressBytes(long lengthBytes, DumpForm form) => form switch
    {
        DumpForm.Nand => lengthBytes * NandChip.PageBytes / (NandChip.DataBytes + NandChip.SpareBytes),
        DumpForm.NandWithoutSpare => lengthBytes * NandChip.PageBytes / NandChip.DataBytes,
        _ => lengthBytes,
    };

    private sealed record Reading(DumpForm Form, Socket Socket, int Headers, bool FitsLength);
}
