namespace XorPod.Core.Platform;

/// <summary>The serial line to the host. It may drop, double or change bytes.</summary>
public interface ILink
{
    /// <summary>How many received bytes can wait unread. Any more are lost without notice.</summary>
    int ReceiveBufferBytes { get; }

    /// <summary>Takes up to this many of the bytes that have arrived, without waiting.</summary>
    /// <returns>The number taken, which may be 0.</returns>
    int Read(byte[] buffer, int offset, int count);

    /// <summary>Sends the bytes, and returns once the buffer may be reused.</summary>
    void Write(byte[] buffer, int offset, int count);
}
