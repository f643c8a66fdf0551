using System;
using XorPod.Core.Platform;

namespace XorPod.Core.Store.Media;

/// <summary>
/// The first bytes of every extent, in a buffer that is reused. Each header names its chip, so a chip has no label
/// block to wear out, and names its own address, so a header that landed elsewhere is void.
/// Every format version keeps the magic, the version and the checksum where they are.
/// </summary>
internal sealed class ExtentHeader(IChecksum checksum)
{
    public const int FormatVersion = 1;
    public const int SizeBytes = 96;
    public const int MaxUnitBytes = Slot.SizeBytes;
    public const int MinExtentBytes = 4096;

    private const int Magic = 0x444F5058; // "XPOD"

    public readonly byte[] Buffer = new byte[MaxUnitBytes];

    public ExtentKind Kind => (ExtentKind)this[HeaderField.Kind];

    public bool IsIntact => this[HeaderField.Magic] == Magic && this[HeaderField.Checksum] == ComputeChecksum();

    /// <summary>Whether the bytes could be a header whose programming was cut short.</summary>
    public bool MayBeTorn => (this[HeaderField.Magic] & Magic) == Magic && (this[HeaderField.Version] & FormatVersion) != 0;

    public int this[HeaderField field]
    {
        get => BitConverter.ToInt32(Buffer, (int)field);
        set => Numbers.PutWord(Buffer, (int)field, value);
    }

    public bool IsValidAt(int address) =>
        IsIntact && this[HeaderField.Version] == FormatVersion && this[HeaderField.Address] == address
        && this[HeaderField.ExtentBytes] >= MinExtentBytes && address % this[HeaderField.ExtentBytes] == 0;

    public void Begin(ExtentKind kind)
    {
        Array.Clear(Buffer, 0, Buffer.Length);
        this[HeaderField.Magic] = Magic;
        this[HeaderField.Version] = FormatVersion;
        this[HeaderField.Kind] = (int)kind;
    }

    /// <summary>Fills in the chip's identity and the checksum, which makes the buffer ready to program.</summary>
    public void Finish(Socket socket, int address, int eraseCount)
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
        this[HeaderField.Checksum] = ComputeChecksum();
    }

    private int ComputeChecksum() => (int)checksum.Crc32(Buffer, 0, (int)HeaderField.Checksum);
}
