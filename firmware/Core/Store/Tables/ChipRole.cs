namespace XorPod.Core.Store.Tables;

/// <summary>The numbers are stored.</summary>
internal enum ChipRole
{
    None = 0,
    Member = 1,
    Spare = 2,

    /// <summary>Replaced. The extents that groups still have on it are read for as long as it answers.</summary>
    Retired = 3,
}
