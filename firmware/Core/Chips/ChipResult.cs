namespace XorPod.Core.Chips;

/// <summary>What a chip says of an operation.</summary>
public enum ChipResult
{
    /// <summary>Finished, with nothing to report.</summary>
    Done,

    /// <summary>Still programming or erasing.</summary>
    Busy,

    /// <summary>Read, after the chip's ECC mended it.</summary>
    Corrected,

    /// <summary>The chip reports that the operation failed.</summary>
    Failed,

    /// <summary>Nothing answers in the socket.</summary>
    Silent,
}
