namespace XorPod.Client.Recovery;

/// <summary>What recovery made of a file.</summary>
internal enum FileState
{
    /// <summary>A chip that holds, or is being given, part of the data.</summary>
    Member,

    /// <summary>The same, but the file ends before the chip does. What it has is used.</summary>
    Truncated,

    /// <summary>A further dump of a chip, read where the first one is wrong.</summary>
    Duplicate,
    Spare,

    /// <summary>A chip of the array whose place another has taken.</summary>
    Stale,

    /// <summary>A chip of the array with writes that the recovered history lacks.</summary>
    SetAside,
    Foreign,
    NewerFormat,
    NoSpareAreas,

    /// <summary>A blank chip, a failed read, or not a dump at all.</summary>
    NoLabel,
    Unreadable,
}

/// <param name="Problem">Why an unreadable file could not be opened.</param>
internal sealed record FileReport(string Name, FileState State, int? Member = null, int? ArrayId = null, string? Problem = null);
