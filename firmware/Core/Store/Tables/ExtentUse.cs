namespace XorPod.Core.Store.Tables;

internal enum ExtentUse
{
    Free,
    Used,

    /// <summary>Freed by a change that is not committed yet, so a power cut would bring it back into use.</summary>
    Held,

    /// <summary>
    /// Has just failed, or is part of a segment that did not count and might at a later mount. Taken only if nothing is free.
    /// </summary>
    Doubtful,

    /// <summary>Does not erase. This holds it out of one commit even where there is no room to store that it is retired.</summary>
    Failed,
}
