namespace XorPod.Client;

/// <summary>
/// The controller cannot be reached, so a request under way may or may not have taken effect. The client stays
/// usable: its next call tries again.
/// </summary>
/// <param name="message">The cause and what to do next.</param>
/// <param name="cause">The error underneath, if any.</param>
public sealed class PodUnreachableException(string message, Exception? cause = null) : PodException(message, cause);
