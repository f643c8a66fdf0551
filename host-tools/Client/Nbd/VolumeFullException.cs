namespace XorPod.Client.Nbd;

internal sealed class VolumeFullException(string message, Exception? cause = null) : IOException(message, cause);
