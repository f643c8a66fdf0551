using XorPod.Core;
using XorPod.Core.Parity;
using XorPod.Core.Platform;
using XorPod.Simulator;

namespace XorPod.Client.Tests.Protocol;

/// <summary>The whole controller on six small simulated chips, with a line that takes no time.</summary>
internal sealed class RealController : IFarEnd
{
    private readonly Controller _controller;

    public RealController(int heapBytes = 1 << 20)
    {
        SimulatedBoard board = SimulatedEnclosure.Of(6, chipBytes: 1 << 20, emptySockets: 1).Boot();
        Clock = board.Clock;
        _controller =
            new Controller(new PodHardware(board.Sockets, Clock, board.Checksum, new VectorParityKernel(), heapBytes, entropy: 1), Link);
    }

    public QueueLink Link { get; } = new(ModelController.UsualBufferBytes);

    public IClock Clock { get; }

    public bool Step() => _controller.Step();
}
