namespace XorPod.Core.Platform;

/// <summary>A link whose receiver can lose its place, and then holds bytes back or repeats old ones until it is opened again.</summary>
internal interface IReopenableLink : ILink
{
    /// <summary>Starts afresh. Bytes that wait, or are on their way, are lost.</summary>
    void Reopen();
}
