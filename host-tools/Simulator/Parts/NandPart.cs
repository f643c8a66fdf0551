namespace XorPod.Simulator.Parts;

/// <summary>How an SPI NAND part is organised, and what its commands take.</summary>
internal sealed record NandPart
{
    public const int PagesPerBlock = 64;
    public const int SectorBytes = 512;

    /// <summary>The maker's byte, then the device's one or two.</summary>
    public required byte[] Id { get; init; }

    public NandIdForm IdForm { get; init; }

    public int DataBytes { get; init; } = 2048;

    /// <summary>All of the spare area, as a chip's file has it after each page.</summary>
    public int SpareBytes { get; init; } = 128;

    /// <summary>The end of the spare area that the bus does not reach while the ECC is on.</summary>
    public int HiddenSpareBytes { get; init; }

    /// <summary>The blocks of the whole chip.</summary>
    public required int Blocks { get; init; }

    public int Planes { get; init; } = 1;

    /// <summary>Logical units, which one row address spans.</summary>
    public int Units { get; init; } = 1;

    /// <summary>Dies, which have to be selected.</summary>
    public int Dies { get; init; } = 1;

    /// <summary>The spare bytes that the ECC of each sector covers.</summary>
    public required SpareRuns Covered { get; init; }

    public required SpareRuns CheckBytes { get; init; }

    /// <summary>The status's ECC field for a sector with 0, 1, 2 and so on wrong bits, up to the most that the ECC mends.</summary>
    public required int[] EccCodes { get; init; }

    public int UncorrectableCode { get; init; } = 2;

    public bool StartsInContinuousRead { get; init; }

    /// <summary>Whether the second of the one-time programmable pages is an ONFI parameter page.</summary>
    public bool HasParameterPage { get; init; } = true;

    public int LoadMicroseconds { get; init; } = 50;

    public int ProgramMicroseconds { get; init; } = 250;

    public int EraseMicroseconds { get; init; } = 2000;

    public int RatedCycles { get; init; } = 50_000;

    public bool IsWinbond => Id[0] == 0xEF;

    public bool IsMicron => Id[0] == 0x2C;

    public int EccBits => EccCodes.Length - 1;

    public int RawPageBytes => DataBytes + SpareBytes;

    public int RawBlockBytes => PagesPerBlock * RawPageBytes;
}

/// <summary>What comes between opcode 9F and the id.</summary>
internal enum NandIdForm
{
    DummyByte,

    /// <summary>The place in the id at which to start.</summary>
    AddressByte,

    /// <summary>These parts also take the dummy byte of a buffer read before the column, not after it.</summary>
    Nothing,
}

/// <summary>A run of bytes in the spare area for each sector.</summary>
internal readonly record struct SpareRuns(int Offset, int Stride, int Bytes)
{
    public Span<byte> Of(Span<byte> spare, int sector) => spare.Slice(Offset + (sector * Stride), Bytes);
}
