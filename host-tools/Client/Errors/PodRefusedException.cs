using XorPod.Core;

namespace XorPod.Client;

/// <summary>The controller answered, and did not do what was asked.</summary>
/// <param name="code">Why not.</param>
/// <param name="message">The cause and what to do next.</param>
public class PodRefusedException(Outcome code, string message) : PodException(message)
{
    /// <summary>Why the request was refused.</summary>
    public Outcome Code { get; } = code;

    /// <summary>The number that goes with the code, such as the bytes to free or a socket; otherwise 0.</summary>
    public long Detail { get; init; }
}
