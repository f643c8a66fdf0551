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
}
