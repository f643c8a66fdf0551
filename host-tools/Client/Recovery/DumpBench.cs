using XorPod.Client.Link;
using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Core.Parity;
using XorPod.Core.Platform;

namespace XorPod.Client.Recovery;

/// <summary>Dumps as the hardware that the firmware's store runs on. Its clock stands still, so no timed work comes due.</summary>
internal sealed class DumpBench(IReadOnlyList<DumpChip> chips) : ISockets, IClock
{
    private const int HeapBytes = 1 << 30;

    public int Count => chips.Count;

    public long NowMicroseconds => 0;

    public PodHardware Hardware => new(this, this, new HostChecksum(), new VectorParityKernel(), HeapBytes, entropy: 0);

    public IChip? Probe(int socket) => chips[socket];

    public string? Refusal(int socket) => null;

    public void Wait(int microseconds)
    {
    }
}
