namespace XorPod.Core.Store.Tables;

/// <summary>The words of a chip's entry.</summary>
internal enum ChipField
{
    /// <summary>The serial number on the chip's label; 0 in an unused entry.</summary>
    Serial,

    /// <summary>The <see cref="ChipRole"/>, plus 256 times the member that a retired chip was.</summary>
    Role,

    /// <summary>The flags of <see cref="ChipMark"/>, plus 256 times the hour of <see cref="ServiceRecord.JoinedSeconds"/>.</summary>
    Marks,
    WriteBan,
    Socket,
    BurnIn,

    /// <summary>The erases that the chip had before it joined, which its extents' counts come on top of.</summary>
    EarlierErases,
    ReadErrors,
    WriteErrors,
    CorrectedErrors,
    Failures,

    /// <summary>The time of a failure that the policy counts, plus 1; otherwise 0.</summary>
    FailedSeconds,
    WindowStartSeconds,
    WindowErrors,
    FirstEraseMicroseconds,
    RecentEraseMicroseconds,
}
