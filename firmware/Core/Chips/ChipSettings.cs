namespace XorPod.Core.Chips;

/// <summary>What the chips cannot say about themselves.</summary>
public sealed class ChipSettings
{
    /// <summary>
    /// The size of FRAM or MRAM parts that have no id, such as 524,288 for the MR25H40. At 0 they are refused,
    /// because only overwriting one could show its size.
    /// </summary>
    public int SizeBytesWithoutId { get; set; }

    /// <summary>The endurance to assume of every part that wears. At 0, each has the usual rating of its kind.</summary>
    public int RatedCycles { get; set; }
}
