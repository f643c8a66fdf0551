namespace XorPod.Core.Protocol;

/// <summary>How the mounted history stands to the bookmark that a host got before a restart. The numbers go on the wire.</summary>
internal enum Continuity
{
    /// <summary>It lacks something that the host has seen.</summary>
    Other = 0,

    /// <summary>It holds all of that, and changes made elsewhere since. Writes that were not flushed must not be sent again.</summary>
    Later = 1,

    /// <summary>It has gone on from there.</summary>
    Same = 2,
}
