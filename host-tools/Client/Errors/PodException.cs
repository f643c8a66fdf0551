namespace XorPod.Client;

/// <summary>A request to a controller failed. The message gives the cause and what to do next.</summary>
/// <param name="message">The cause and what to do next.</param>
/// <param name="cause">The error underneath, if any.</param>
public class PodException(string message, Exception? cause = null) : IOException(message, cause);
