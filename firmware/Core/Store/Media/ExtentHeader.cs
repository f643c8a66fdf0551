using System;
using XorPod.Core.Platform;

namespace XorPod.Core.Store.Media;

/// <summary>
/// The first bytes of every extent, in a buffer that is reused. Each header names its chip, so a chip has no label
/// block to wear out, and names its own address, so a header that landed elsewhere is void.
/// Every format version keeps the magic, the version, the array's id and the checksum where they are.
///
/// The first release passes over headers of a later version, and mounts whatever it finds of its own. So on a chip that still has
/// such headers, new ones are written as guards: that release takes each for the newest segment, finds it unsound, and refuses.
/// </summary>
internal sealed class ExtentHeader(IChecksum checksum)
{
    public const int FirstVersion = 1;
    public const int FormatVersion = 2;
    public const int SizeBytes = 96;

    /// <summary>A segment's header and preface together. This is one NAND page, and every size of extent has it to spare.</summary>
    public const int WithPrefaceBytes = 2064;
    public const int MaxUnitBytes = Slot.SizeBytes;
    public const int MinExtentBytes = 4096;

    /// <summary>A magic that is neither a header's nor blank.</summary>
    public const int Unread = 1;

    public const int Magic = 0x444F5058; // "XPOD"

    private const int GuardStamp = int.MaxValue;

    public readonly byte[] Buffer = new byte[MaxUnitBytes];

    /// <summary>Whether the header that was last revealed is stored as a guard.</summary>
    public bool IsGuard;

    public ExtentKind Kind => (ExtentKind)this[HeaderField.Kind];

    public bool IsIntact => this[HeaderField.Magic] == Magic && this[HeaderField.Checksum] == Crc((int)HeaderField.Checksum);

    /// <summary>Erased, or never written on a part that needs no erase. No glitch makes a header read so.</summary>
    public bool IsBlank => this[HeaderField.Magic] is -1 or 0;

    /// <summary>Whether the bytes could be a header whose programming was cut short.</summary>
    public bool MayBeTorn =>
        (this[HeaderField.Magic] & Magic) == Magic && (this[HeaderField.Version] & (FirstVersion | FormatVersion)) != 0;

    public bool HasIntactPreface =>
        this[HeaderField.PrefaceEnd] is > SizeBytes and <= WithPrefaceBytes - 4 and var end
            && BitConverter.ToInt32(Buffer, end) == Crc(end);

    public int this[HeaderField field]
    {
        get => BitConverter.ToInt32(Buffer, (int)field);
        set => Numbers.PutWord(Buffer, (int)field, value);
    }

    public bool IsValidAt(int address) =>
        IsIntact && this[HeaderField.Version] is FirstVersion or FormatVersion && this[HeaderField.Address] == address
        && this[HeaderField.ExtentBytes] >= MinExtentBytes && address % this[HeaderField.ExtentBytes] == 0;

    public bool Names(int groupId, int device) =>
        Kind == ExtentKind.Group && this[HeaderField.Owner] == groupId && this[HeaderField.Number] == device;

    public void Begin(ExtentKind kind)
    {
        Array.Clear(Buffer, 0, Buffer.Length);
        this[HeaderField.Magic] = Magic;
        this[HeaderField.Kind] = (int)kind;
    }

    /// <summary>Fills in the chip's identity and the checksums, which makes the buffer ready to program.</summary>
    /// <returns>The offset of the last checksum.</returns>
    public int Finish(Socket socket, int address, int eraseCount)
    {
        Label label = socket.Label;
        this[HeaderField.ArrayId] = label.ArrayId;
        this[HeaderField.Chip] = label.Chip;
        this[HeaderField.ChipSerial] = label.Serial;
        this[HeaderField.Socket] = socket.Number;
        this[HeaderField.Address] = address;
        this[HeaderField.ExtentBytes] = label.ExtentBytes;
        this[HeaderField.UnitBytes] = label.UnitBytes;
        this[HeaderField.EraseCount] = eraseCount;
        this[HeaderField.BurnIn] = label.BurnIn;

        // Burn-in's labels belong to no array, and every release must be able to read them.
        this[HeaderField.Version] = label.ArrayId == 0 ? FirstVersion : FormatVersion;
        bool hasPreface = Kind == ExtentKind.Journal;
        if (label.NeedsGuards)
        {
            Disguise();
        }

        this[HeaderField.Checksum] = Crc((int)HeaderField.Checksum);
        if (!hasPreface)
        {
            return (int)HeaderField.Checksum;
        }

        int end = this[HeaderField.PrefaceEnd];
        Numbers.PutWord(Buffer, end, Crc(end));
        return end;
    }

    /// <summary>Puts a guard's true values in their usual places. The checksums then no longer match.</summary>
    public void Reveal()
    {
        IsGuard = this[HeaderField.Stamp] == GuardStamp && this[HeaderField.Version] == FirstVersion && this[HeaderField.GuardedKind] != 0;
        if (IsGuard)
        {
            this[HeaderField.Version] = FormatVersion;
            this[HeaderField.Kind] = this[HeaderField.GuardedKind];
            this[HeaderField.Stamp] = this[HeaderField.GuardedStamp];
            this[HeaderField.SegmentRecords] = ~this[HeaderField.SegmentRecords];
            this[HeaderField.GuardedKind] = this[HeaderField.GuardedStamp] = 0;
        }
    }

    private void Disguise()
    {
        this[HeaderField.GuardedKind] = this[HeaderField.Kind];
        this[HeaderField.GuardedStamp] = this[HeaderField.Stamp];
        this[HeaderField.Version] = FirstVersion;
        this[HeaderField.Kind] = (int)ExtentKind.Journal;
        this[HeaderField.Stamp] = GuardStamp;
        this[HeaderField.SegmentRecords] = ~this[HeaderField.SegmentRecords];
    }

    private int Crc(int countBytes) => (int)checksum.Crc32(Buffer, 0, countBytes);
}
