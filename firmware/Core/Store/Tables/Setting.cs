namespace XorPod.Core.Store.Tables;

/// <summary>The words at the start of the image.</summary>
internal enum Setting
{
    SizeBlocks,
    SizeIsFixed,
    UsedBlocks,
    GivenUpBlocks,
    Tolerance,
    TargetTolerance,
    PowerOnSeconds,
    ChipSecondsLow,
    ChipSecondsHigh,
    ChipFailures,
    LastSwitchSeconds,
    NextEvent,
    AlarmBlocks,
    AlarmTrigger,
    IsRebuilding,
    AcceptsLoss,
    ScrubMode,
    ScrubGroup,
    ScrubRepairedBlocks,
    LastScrubSeconds,
    WearPercent,
    Failures,
    WindowHours,
    Errors,
    EraseTimePercent,
    ScrubHours,

    /// <summary>When the policy was set. It rises with each change, so that of two histories the later policy can be told.</summary>
    PolicyMinutes,
    HostChangeSeconds,

    /// <summary>
    /// Odd, until the host clears it, once a stale chip has told of members that could stand alone and are unknown here.
    /// An even number other than 0 stands for such members that were present, and is a warning only once they are not.
    /// </summary>
    HasUnknownRivals,
    PowerOnSecondsHigh,

    /// <summary>Like <see cref="ChipFailures"/>, but a chip that returns does not lower it.</summary>
    TotalChipFailures,

    /// <summary>The start of <see cref="Strangers"/>.</summary>
    Strangers,

    /// <summary>The former groups that a growth began with; 0 once they are all gone.</summary>
    GrowthGroups = 39,

    /// <summary>Set from when data finds no place until a write is next flushed.</summary>
    LastWriteFailed = 40,

    /// <summary>The schedule counts from this, if it is later than the last scrub.</summary>
    ScrubCancelledSeconds = 41,

    /// <summary>In seconds since 1970. See <see cref="Calendar"/>.</summary>
    LastScrubDate = 43,
}
