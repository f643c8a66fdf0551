namespace XorPod.Client.BurnIn;

/// <summary>Something other than the link stopped a burn-in, and may pass.</summary>
internal sealed class InterruptedException(string message) : PodException(message);
