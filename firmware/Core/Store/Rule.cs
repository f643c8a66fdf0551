namespace XorPod.Core.Store;

/// <summary>The store's invariants. A broken one is logged as a crash with its number, which lies above the board's own.</summary>
internal enum Rule
{
    None = 0,

    /// <summary>The gate goes from state to state only in the order that <c>GateState</c> gives.</summary>
    GateKeepsItsOrder = 101,

    /// <summary>Apart from counters and events, the tables change only while the gate lets them.</summary>
    ChangesPassTheGate = 102,

    /// <summary>The changes since the last commit fit the next.</summary>
    ChangesFitOneCommit = 103,

    /// <summary>Nothing is committed while a collection is under way.</summary>
    CollectionsCommitWhole = 104,

    /// <summary>No id is given out before the first commit after a mount, since a later mount could give it again.</summary>
    IdsFollowTheFirstCommit = 105,

    /// <summary>An extent is erased only if nothing uses it, and only on a chip of this array.</summary>
    OnlyFreeExtentsAreErased = 106,

    /// <summary>A block is gathered only where the band has room, and only once.</summary>
    GatheredBlocksHaveRoom = 107,

    /// <summary>A band is written once.</summary>
    BandsAreWrittenOnce = 108,

    /// <summary>A flush succeeds only with nothing left in memory.</summary>
    FlushesLeaveNothingGathered = 109,

    /// <summary>One rewrite runs at a time, and one collection.</summary>
    OneJobOfAKind = 110,

    /// <summary>A record lies within its segment.</summary>
    RecordsStayInTheirSegment = 111,

    /// <summary>No two devices of a group share a chip.</summary>
    DevicesHaveTheirOwnChips = 112,

    /// <summary>A tolerance is reported only once every group has it.</summary>
    ReportedToleranceIsReal = 113,

    /// <summary>A chip that holds another history's changes is not written.</summary>
    ChipsSetAsideAreNotWritten = 114,
}
