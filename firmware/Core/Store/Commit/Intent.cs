namespace XorPod.Core.Store.Commit;

/// <summary>What a caller of the gate is about to do.</summary>
internal enum Intent
{
    /// <summary>Change the tables in a way that leaves every block's contents as they are.</summary>
    Housekeeping,

    /// <summary>Housekeeping that brings chips in. It is let through also while too few are present to write data.</summary>
    Rescue,

    /// <summary>Only add blocks to the band, or seal it.</summary>
    Gather,

    /// <summary>Unmap blocks for the host.</summary>
    Trim,
}
