namespace XorPod.Core.Chips;

/// <summary>
/// A part's identity, geometry and ratings. Sizes are in the driver's address space: a NAND page counts its
/// 2,048 data bytes and the 16 spare bytes that its ECC covers.
/// </summary>
public sealed class ChipPart
{
    /// <summary>The part's name in ASCII, at most 24 characters.</summary>
    public string Name { get; set; } = "";

    /// <summary>The memory technology.</summary>
    public ChipKind Kind { get; set; }

    /// <summary>The first three bytes of the id, maker in the highest; 0 for a part that has none.</summary>
    public int JedecId { get; set; }

    /// <summary>The size of the address space.</summary>
    public int SizeBytes { get; set; }

    /// <summary>The most that one program command takes.</summary>
    public int PageBytes { get; set; }

    /// <summary>The least that can be programmed: 1, or the page of a NAND part.</summary>
    public int ProgramUnitBytes { get; set; } = 1;

    /// <summary>The smallest erase, or 0 for a part that overwrites in place.</summary>
    public int EraseBytes { get; set; }

    /// <summary>The erases or overwrites that each block is rated for; 0 where there is no practical limit.</summary>
    public int RatedCycles { get; set; }

    /// <summary>The typical time of one page program.</summary>
    public int ProgramMicroseconds { get; set; }

    /// <summary>The time after which a page program counts as stuck.</summary>
    public int ProgramLimitMicroseconds { get; set; }

    /// <summary>The time after which the largest erase that the driver issues counts as stuck.</summary>
    public int EraseLimitMicroseconds { get; set; }

    /// <summary>Whether bytes must be erased before they are programmed again.</summary>
    public bool NeedsErase => EraseBytes > 0;
}
