namespace XorPod.Simulator.Machine;

/// <summary>
/// nanoCLR's managed heap. It is collected when asked or when it is full, never sooner, and all threads stand still
/// while the collector walks over every dead object. Like the rest of the interpreter's work, that takes no time unless a test says so.
/// </summary>
internal sealed class SimulatedHeap(SimulatedClock clock)
{
    // Two SpanBytes, each of them four heap blocks of 12 bytes.
    private const int GarbageBytesPerTransfer = 96;

    private long _garbageBytes;

    /// <summary>By default, that of an S3 with 8 MiB of PSRAM.</summary>
    public int Bytes { get; set; } = 7 << 20;

    public TimeSpan SweepTimePerMebibyte { get; set; }

    public void LitterByTransfer()
    {
        _garbageBytes += GarbageBytesPerTransfer;
        if (_garbageBytes >= Bytes)
        {
            Collect();
        }
    }

    public void Collect()
    {
        clock.Advance(SweepTimePerMebibyte * _garbageBytes / (1 << 20));
        _garbageBytes = 0;
    }
}
