namespace XorPod.Core.Chips;

/// <summary>A memory technology. The numbers go on the wire.</summary>
public enum ChipKind
{
    /// <summary>NOR flash.</summary>
    Nor = 0,

    /// <summary>NAND flash.</summary>
    Nand = 1,

    /// <summary>Phase-change memory.</summary>
    Pcm = 2,

    /// <summary>FRAM or MRAM.</summary>
    Ram = 3,
}
