using XorPod.Core.Protocol;

namespace XorPod.Client;

/// <summary>The controller answered, and did not do what was asked.</summary>
/// <param name="code">Why not.</param>
/// <param name="message">The cause and what to do next.</param>
public class PodRefusedException(ReplyCode code, string message) : PodException(message)
{
    /// <summary>Why the request was refused.</summary>
    public ReplyCode Code { get; } = code;

    /// <summary>The bytes that were lacking, where the refusal is for want of room; otherwise 0.</summary>
    public long ShortfallBytes { get; init; }
}
