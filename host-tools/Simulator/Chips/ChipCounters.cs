namespace XorPod.Simulator.Chips;

/// <summary>What one chip has been asked to do. Bytes are raw, so a NAND page counts 2,112.</summary>
internal sealed record ChipCounters
{
    public long Programs { get; set; }

    public long Erases { get; set; }

    public long BytesProgrammed { get; set; }

    public long BytesErased { get; set; }

    public long BytesRead { get; set; }

    /// <summary>The faults that struck by chance or through wear.</summary>
    public long Faults { get; set; }
}
