using System;
using XorPod.Core.Layouts;
using XorPod.Core.Parity;
using XorPod.Core.Platform;

namespace XorPod.Core.Protocol.Handlers;

/// <summary>Runs the parity kernel on cells that are cut from the host's pattern. The host knows what must come out.</summary>
internal sealed class KernelTest
{
    /// <summary>The layout is <c>punctured:3</c>. Its two forms take the kernel's unrolled and its general path.</summary>
    public const int Degree = 3;

    public const int CellBytes = 1024;

    /// <summary>A prime, so that no two cells or words are alike.</summary>
    public const int PatternBytes = 251;

    /// <summary>Cell c repeats the pattern from this many times c bytes in.</summary>
    public const int CellShift = 11;

    /// <summary>The cells, the layout and the kernel's scratch memory, with room to spare.</summary>
    public const int HeapBytes = 96 * 1024;

    private const int TimedEncodings = 5;

    private readonly IParityKernel _kernel;
    private readonly IChecksum _checksum;
    private readonly LayoutForms _layout = PuncturedLayout.Create(Degree);
    private readonly byte[][] _cells;

    public KernelTest(IParityKernel kernel, IChecksum checksum)
    {
        _kernel = kernel;
        _checksum = checksum;
        _cells = new byte[_layout.High.CellCount][];
        for (int cell = 0; cell < _cells.Length; cell++)
        {
            _cells[cell] = new byte[CellBytes];
        }
    }

    /// <summary>Writes the checksum of every cell after encoding each form, and then that of all the cells combined.</summary>
    public void WriteAnswers(byte[] buffer, int patternAt, MessageWriter reply)
    {
        Layout[] forms = [_layout.Low, _layout.High];
        foreach (Layout form in forms)
        {
            Fill(buffer, patternAt);
            _kernel.Encode(form, _cells, _cells.Length, CellBytes);
            foreach (byte[] cell in _cells)
            {
                reply.WriteInt32((int)_checksum.Crc32(cell, 0, CellBytes));
            }
        }

        Fill(buffer, patternAt);
        var sum = new byte[CellBytes];
        _kernel.Combine(_cells, _cells.Length, sum, CellBytes);
        reply.WriteInt32((int)_checksum.Crc32(sum, 0, CellBytes));
    }

    /// <summary>The best time for all parities at tolerance 3, in microseconds.</summary>
    public int TimeEncoding(IClock clock, IHeartbeat heartbeat)
    {
        long best = int.MaxValue;
        for (int lap = 0; lap < TimedEncodings; lap++)
        {
            heartbeat.Beat();
            long start = clock.NowMicroseconds;
            _kernel.Encode(_layout.High, _cells, _cells.Length, CellBytes);
            long time = clock.NowMicroseconds - start;
            best = time < best ? time : best;
        }

        return (int)best;
    }

    private void Fill(byte[] buffer, int patternAt)
    {
        for (int cell = 0; cell < _cells.Length; cell++)
        {
            int from = cell * CellShift % PatternBytes;
            for (int filled = 0; filled < CellBytes; from = 0)
            {
                int count = PatternBytes - from < CellBytes - filled ? PatternBytes - from : CellBytes - filled;
                Array.Copy(buffer, patternAt + from, _cells[cell], filled, count);
                filled += count;
            }
        }
    }
}
