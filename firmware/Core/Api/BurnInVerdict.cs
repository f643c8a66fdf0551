namespace XorPod.Core;

/// <summary>What burn-in made of a chip. The numbers are stored.</summary>
public enum BurnInVerdict
{
    /// <summary>The chip has not finished a burn-in.</summary>
    Unknown = 0,

    /// <summary>It passed.</summary>
    Good = 1,

    /// <summary>It works, but stands out from the others.</summary>
    Suspect = 2,

    /// <summary>It failed, and no array takes it.</summary>
    Bad = 3,
}
