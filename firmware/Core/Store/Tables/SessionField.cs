namespace XorPod.Core.Store.Tables;

/// <summary>The words of a session's entry.</summary>
internal enum SessionField
{
    Id,

    /// <summary>How far the history follows the session, as a <see cref="HostChange.Count"/>.</summary>
    Count,

    /// <summary>The session's newest segment that the history has held a copy of. A commit up to there that it lacks was torn.</summary>
    Serial,

    /// <summary>The session of the last host change before this one began.</summary>
    Base,
    Flags,
}
