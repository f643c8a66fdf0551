namespace XorPod.Client.Serving;

internal sealed class VolumeFullException(string message, Exception? cause = null) : IOException(message, cause);
