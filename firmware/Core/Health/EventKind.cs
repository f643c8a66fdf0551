namespace XorPod.Core.Health;

/// <summary>What an event records, and what its two values mean. The numbers are stored.</summary>
public enum EventKind
{
    /// <summary>The array was made. Values: the tolerance, the number of members.</summary>
    Formatted = 1,

    /// <summary>A chip stopped answering.</summary>
    ChipMissing = 2,

    /// <summary>A missing chip came back, or one whose writes failed takes them again.</summary>
    ChipReturned = 3,

    /// <summary>A chip gets no more writes. Value: 1 if the host asked for that, 0 if its writes failed.</summary>
    ChipFailing = 4,

    /// <summary>A chip joined the array.</summary>
    ChipAdded = 5,

    /// <summary>A chip took a member's place. Values: the member, the socket of the chip that it replaces.</summary>
    ChipTookOver = 6,

    /// <summary>Groups that lack a device began to be rebuilt. Value: the number of groups.</summary>
    RebuildStarted = 7,

    /// <summary>Nothing more can be rebuilt. Value: the number of members still missing.</summary>
    RebuildFinished = 8,

    /// <summary>Puncturing began. Values: the new tolerance, the <see cref="Trigger"/>.</summary>
    SwitchStarted = 9,

    /// <summary>All data has the higher tolerance. Value: that tolerance.</summary>
    SwitchFinished = 10,

    /// <summary>A switch is due but does not fit. Values: the blocks to free, the <see cref="Trigger"/>.</summary>
    SwitchBlocked = 11,

    /// <summary>The host lowered the tolerance. Value: the new tolerance.</summary>
    ToleranceLowered = 12,

    /// <summary>A scrub finished. Values: the blocks repaired, the blocks lost.</summary>
    ScrubFinished = 13,

    /// <summary>Blocks were given up as lost. Values: their number, the lowest of them.</summary>
    BlocksLost = 14,

    /// <summary>The host changed the policy.</summary>
    PolicyChanged = 15,

    /// <summary>The host pushed its advice. Values: the tolerance advised, and one of the host's choosing.</summary>
    Advice = 16,

    /// <summary>The firmware restarted after an unhandled exception. The values are the board's.</summary>
    Crash = 17,

    /// <summary>An extent was rewritten because its bytes had gone bad. Value: the number of bad slots.</summary>
    ExtentRepaired = 18,

    /// <summary>An extent failed too many writes and is no longer used. Value: the extent.</summary>
    ExtentRetired = 19,

    /// <summary>The array left the first version of the format. Value: the new version.</summary>
    FormatUpgraded = 20,

    /// <summary>The host kept the side that this chip belongs to, and overruled the others.</summary>
    Resolved = 21,

    /// <summary>The host had the missing and replaced chips forgotten.</summary>
    Cleared = 22,

    /// <summary>Retired extents of a chip passed a trial and are used again. Value: their number.</summary>
    ExtentsRestored = 23,

    /// <summary>The array took on new dimensions. Value: its members. Detail: its members before.</summary>
    GrowthStarted = 24,

    /// <summary>All data is in the new layout. Value: the members.</summary>
    GrowthFinished = 25,

    /// <summary>A chip that was to join failed its first writes, or is smaller than it says.</summary>
    ChipRejected = 26,

    /// <summary>The host changed the array's name.</summary>
    Renamed = 27,

    /// <summary>The host stopped a scrub. Value: 1 if it was cancelled, 0 if paused.</summary>
    ScrubStopped = 28,

    /// <summary>An evicted chip was given its place back. Value: the member.</summary>
    EvictionCancelled = 29,

    /// <summary>Cycling a bank's power brought chips back. Values: the bank, and their number.</summary>
    BankRevived = 32,
}
