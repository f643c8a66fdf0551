using Microsoft.Win32.SafeHandles;
using XorPod.Core.Chips;
using XorPod.Core.Chips.Drivers;

namespace XorPod.Client.Recovery;

/// <summary>A dump as a chip that can only be read. What the file lacks reads as erased, and so fails its checksum.</summary>
internal sealed class DumpChip(SafeFileHandle file, DumpForm form, ChipPart part) : IChip
{
    private const byte Erased = 0xFF;

    private readonly long _lengthBytes = RandomAccess.GetLength(file);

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

    private static NotSupportedException NeverWritten() => new("A dump is never written.");

    private void Fill(int address, Span<byte> bytes)
    {
        if (form == DumpForm.Plain)
        {
            FillFromFile(address, bytes);
            return;
        }

        Span<byte> stored = stackalloc byte[NandChip.DataBytes + NandChip.SpareBytes];
        int storedBytes = form == DumpForm.Nand ? stored.Length : NandChip.DataBytes;
        for (int done = 0; done < bytes.Length;)
        {
            (int page, int column) = Math.DivRem(address + done, NandChip.PageBytes);
            stored[storedBytes..].Fill(Erased);
            FillFromFile((long)page * storedBytes, stored[..storedBytes]);
            GatherCoveredBytes(stored[NandChip.DataBytes..]);
            int length = Math.Min(bytes.Length - done, NandChip.PageBytes - column);
            stored.Slice(column, length).CopyTo(bytes[done..]);
            done += length;
        }
    }

    private static void GatherCoveredBytes(Span<byte> spare)
    {
        for (int group = 0; group * NandChip.SpareGroupBytes < spare.Length; group++)
        {
            spare.Slice((group * NandChip.SpareGroupBytes) + NandChip.CoveredOffset, NandChip.CoveredBytes)
                .CopyTo(spare[(group * NandChip.CoveredBytes)..]);
        }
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
