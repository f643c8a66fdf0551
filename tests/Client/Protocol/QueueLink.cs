using XorPod.Core.Platform;

namespace XorPod.Client.Tests.Protocol;

/// <summary>A controller's end of a line. Like a UART's, its receive buffer drops what does not fit.</summary>
internal sealed class QueueLink(int receiveBufferBytes = int.MaxValue) : ILink
{
    private readonly Queue<ArraySegment<byte>> _arrived = new();
    private ArraySegment<byte> _current = ArraySegment<byte>.Empty;

    public int ReceiveBufferBytes => receiveBufferBytes;

    public int WaitingBytes { get; private set; }

    public int DroppedBytes { get; private set; }

    /// <summary>What each write sent, which is one frame.</summary>
    public Queue<byte[]> Sent { get; } = new();

    public void Deliver(byte[] bytes)
    {
        int count = Math.Min(bytes.Length, receiveBufferBytes - WaitingBytes);
        _arrived.Enqueue(new ArraySegment<byte>(bytes, 0, count));
        WaitingBytes += count;
        DroppedBytes += bytes.Length - count;
    }

    public int Read(byte[] buffer, int offset, int count)
    {
        while (_current.Count == 0 && _arrived.Count > 0)
        {
            _current = _arrived.Dequeue();
        }

        count = Math.Min(count, _current.Count);
        _current.AsSpan(0, count).CopyTo(buffer.AsSpan(offset));
        _current = _current[count..];
        WaitingBytes -= count;
        return count;
    }

    public void Write(byte[] buffer, int offset, int count) => Sent.Enqueue(buffer[offset..(offset + count)]);
}
