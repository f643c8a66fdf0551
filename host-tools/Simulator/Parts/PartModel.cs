using XorPod.Core.Chips;

namespace XorPod.Simulator.Parts;

/// <summary>How a part really behaves, which the firmware has to find out through its opcodes.</summary>
internal sealed record PartModel
{
    public required string Name { get; init; }

    public required ChipKind Kind { get; init; }

    public required int JedecId { get; init; }

    /// <summary>The size of the chip's file: for NAND, spare areas included.</summary>
    public required int RawBytes { get; init; }

    public int PageBytes { get; init; } = 256;

    public int ProgramMicroseconds { get; init; }

    public IReadOnlyList<EraseType> Erases { get; init; } = [];

    public int RatedCycles { get; init; }

    public byte[] Sfdp { get; init; } = [];

    public FourByteSupport FourByte { get; init; }

    public bool HasPowerDown { get; init; }

    public bool HasReset { get; init; }

    /// <summary>Null where every erase works at every address.</summary>
    public SectorMap? Sectors { get; init; }

    /// <summary>Whether the id or the table may claim more than there is, so that an address beyond the end is no fault.</summary>
    public bool MayOverstateSize { get; init; }

    /// <summary>The whole answer to 9F, where that is not the three bytes of <see cref="JedecId"/>.</summary>
    public byte[]? LongId { get; init; }

    public NandPart? Nand { get; init; }

    /// <summary>The size that the maker would state.</summary>
    public int DataBytes => Nand is null ? RawBytes : RawBytes / Nand.RawPageBytes * Nand.DataBytes;

    /// <summary>The unit in which wear is counted. The erases are listed smallest first.</summary>
    public int WearBlockBytes => Erases.Count > 0 ? Erases[0].Bytes : 4096;
}

/// <summary>One erase command. The 4-byte opcode is 0 where there is none.</summary>
internal readonly record struct EraseType(int Bytes, int Opcode, int Microseconds, int FourByteOpcode = 0);

[Flags]
internal enum FourByteSupport
{
    None = 0,
    Mode = 1,
    ModeNeedsWriteEnable = 2,
    Opcodes = 4,
    Always = 8,
}
