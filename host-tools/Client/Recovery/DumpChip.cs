using Microsoft.Win32.SafeHandles;
using XorPod.Core.Chips;
using XorPod.Core.Chips.Drivers;

namespace XorPod.Client.Recovery;

/// <summary>A dump as a chip that can only be read. What the file lacks reads as erased, and so fails its checksum.</summary>
internal sealed class DumpChip(SafeFileHandle file, DumpForm form, ChipPart part) : IChip
{
    private const byte Erased = 0xFF;

    private readonly long _lengthBytes = RandomAccess.GetLength(file);
    private readonly byte[] _page = new byte[form.Nand is { } nand ? nand.DataBytes + nand.SpareBytes : 0];

    public ChipPart Part => part;

    /// <summary>Another dump of the same chip, to be read in place of this one.</summary>
    public DumpChip? StandIn { get; set; }

    public ChipResult Read(int address, byte[] buffer, int offset, int count)
    {
        try
        {
            (StandIn ?? this).Fill(address, buffer.AsSpan(offset, count));
            return ChipResult.Done;
        }
        catch (IOException)
        {
            return ChipResult.Failed;
        }
    }

    public int StartProgram(int address, byte[] buffer, int offset, int count) => throw NeverWritten();

    public int StartErase(int address, int count) => throw NeverWritten();

    public ChipResult Poll() => ChipResult.Done;

    public bool Responds() => true;

    public bool IsMarkedBad(int address) => false;

    /// <summary>Whether the NAND page at an address has a spare area that the firmware could have written in this form.</summary>
    public bool HasSpareInPlace(int address) =>
        form.Nand is { } layout && Load(layout, address / layout.PageBytes)
        && _page.AsSpan(layout.DataBytes..layout.PageBytes).ContainsAnyExcept(Erased);

    private static NotSupportedException NeverWritten() => new("A dump is never written.");

    private void Fill(int address, Span<byte> bytes)
    {
        if (form.Nand is not { } layout)
        {
            FillFromFile(address, bytes);
            return;
        }

        for (int done = 0; done < bytes.Length;)
        {
            (int page, int column) = Math.DivRem(address + done, layout.PageBytes);
            Load(layout, page);
            int length = Math.Min(bytes.Length - done, layout.PageBytes - column);
            _page.AsSpan(column, length).CopyTo(bytes[done..]);
            done += length;
        }
    }

    /// <returns>Whether the place of the maker's bad-block mark is blank.</returns>
    private bool Load(NandLayout layout, int page)
    {
        int storedBytes = layout.DataBytes + form.StoredSpareBytes;
        _page.AsSpan(storedBytes).Fill(Erased);
        FillFromFile((long)page * storedBytes, _page.AsSpan(0, storedBytes));
        bool isUnmarked = _page[layout.DataBytes] == Erased;
        layout.Gather(_page, layout.DataBytes);
        return isUnmarked;
    }

    private void FillFromFile(long position, Span<byte> bytes)
    {
        for (int count;
            !bytes.IsEmpty && position < _lengthBytes && (count = RandomAccess.Read(file, bytes, position)) > 0;
            position += count)
        {
            bytes = bytes[count..];
        }

        bytes.Fill(Erased);
    }
}
