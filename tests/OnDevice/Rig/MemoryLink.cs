using System;
using XorPod.Core.Platform;

namespace XorPod.OnDevice;

/// <summary>One end of a serial line in memory.</summary>
internal sealed class MemoryLink : ILink
{
    private readonly MemoryLink _other;
    private int _start;
    private int _end;

    public MemoryLink(int bufferBytes)
    {
        Received = new byte[bufferBytes];
        _other = new MemoryLink(this);
    }

    private MemoryLink(MemoryLink other)
    {
        Received = new byte[other.Received.Length];
        _other = other;
    }

    public MemoryLink OtherEnd => _other;

    /// <summary>The bytes that have arrived since this end was last drained.</summary>
    public byte[] Received { get; }

    public bool IsDrained => _end == 0;

    public int ReceiveBufferBytes => Received.Length;

    public int Read(byte[] buffer, int offset, int count)
    {
        if (count < _end - _start)
        {
            Array.Copy(Received, _start, buffer, offset, count);
            _start += count;
            return count;
        }

        count = _end - _start;
        Array.Copy(Received, _start, buffer, offset, count);
        _start = _end = 0;
        return count;
    }

    public void Write(byte[] buffer, int offset, int count)
    {
        Array.Copy(buffer, offset, _other.Received, _other._end, count);
        _other._end += count;
    }
}
