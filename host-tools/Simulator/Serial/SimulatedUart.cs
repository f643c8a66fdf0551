using XorPod.Board;
using XorPod.Core.Platform;
using XorPod.Simulator.Machine;

namespace XorPod.Simulator.Serial;

/// <summary>The ESP32's UART for one boot: a receive buffer that overflows in silence, and no transmit buffer but the FIFO.</summary>
internal sealed class SimulatedUart(SimulatedLine line, SimulatedMachine machine, SimulatedClock clock) : ILink
{
    private const int FifoBytes = 128;

    private readonly byte[] _buffer = new byte[SerialLink.BufferBytes];
    private int _start;
    private int _count;
    private long _bytesRead;

    public int ReceiveBufferBytes => _buffer.Length;

    public int Read(byte[] buffer, int offset, int count)
    {
        machine.ThrowIfStopped();
        for (ReadOnlySpan<byte> run; !(run = line.ToController.Take(clock.Nanoseconds)).IsEmpty;)
        {
            Store(run);
        }

        count = Math.Min(count, _count);
        _buffer.AsSpan(_start, count).CopyTo(buffer.AsSpan(offset));
        (_start, _count, _bytesRead) = (_start + count, _count - count, _bytesRead + count);
        if (line.Faults.ResetAfterBytes > 0 && _bytesRead >= line.Faults.ResetAfterBytes)
        {
            machine.Restart();
        }

        return count;
    }

    public void Write(byte[] buffer, int offset, int count)
    {
        machine.ThrowIfStopped();
        line.SendToHost(buffer.AsSpan(offset, count));
        clock.Nanoseconds = Math.Max(clock.Nanoseconds, line.ToHost.QuietAtNanoseconds - (FifoBytes * line.NanosecondsPerByte));
    }

    private void Store(ReadOnlySpan<byte> run)
    {
        if (_start + _count + run.Length > _buffer.Length)
        {
            _buffer.AsSpan(_start, _count).CopyTo(_buffer);
            _start = 0;
        }

        int kept = Math.Min(run.Length, _buffer.Length - _count);
        run[..kept].CopyTo(_buffer.AsSpan(_start + _count));
        _count += kept;
        line.OverflowedBytes += run.Length - kept;
    }
}
