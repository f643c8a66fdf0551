namespace XorPod.Client.Tests.Protocol;

/// <summary>The host's end of a line. The far end runs while the host waits, and each frame passes a filter on its way.</summary>
internal sealed class Wire(IFarEnd farEnd) : Stream
{
    private ArraySegment<byte> _arriving = ArraySegment<byte>.Empty;

    public Func<byte[], byte[]> ToController { get; set; } = frame => frame;

    public Func<byte[], byte[]> ToHost { get; set; } = frame => frame;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override bool CanTimeout => true;

    public override int ReadTimeout { get; set; }

    public override int WriteTimeout { get; set; }

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count)
    {
        while (_arriving.Count == 0)
        {
            if (farEnd.Link.Sent.TryDequeue(out byte[]? frame))
            {
                _arriving = ToHost(frame);
            }
            else if (!farEnd.Step() && farEnd.Link.Sent.Count == 0)
            {
                farEnd.Clock.Wait(1000 * ReadTimeout);
                throw new TimeoutException();
            }
        }

        count = Math.Min(count, _arriving.Count);
        _arriving.AsSpan(0, count).CopyTo(buffer.AsSpan(offset));
        _arriving = _arriving[count..];
        return count;
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        byte[] bytes = ToController(buffer[offset..(offset + count)]);
        farEnd.Link.Deliver(bytes);
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
