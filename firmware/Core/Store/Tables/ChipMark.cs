namespace XorPod.Core.Store.Tables;

/// <summary>The bits of a chip's word of marks. The numbers are stored.</summary>
internal enum ChipMark
{
    Absent = 1,

    /// <summary>The host has said that the chip is gone for good, or has seen that it was replaced.</summary>
    Cleared = 2,

    /// <summary>The host asked for writes to the chip to stop.</summary>
    Evicted = 4,

    /// <summary>The host has cleared the chip's failed reads and writes, and there has been none since.</summary>
    ErrorsSeen = 8,

    /// <summary>It took over in an eviction that was cancelled, and is a spare again once nothing is left on it.</summary>
    OwedBack = 16,

    /// <summary>The record of service counts its eviction as a failure.</summary>
    Ailing = 32,

    /// <summary>It had been replaced when the array changed its layout, and could stand alone with the others like it.</summary>
    HadFormerLayout = 64,
}
