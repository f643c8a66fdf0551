using XorPod.Core;
using XorPod.Core.Parity;
using XorPod.Core.Platform;
using XorPod.Simulator;

namespace XorPod.Client.Tests.Protocol;

/// <summary>The whole controller on small simulated chips, with a line that takes no time.</summary>
internal sealed class RealController : IFarEnd
{
    private readonly Controller _controller;

    public RealController(int heapBytes = 1 << 20, int chips = 6, bool servesFiles = false)
    {
        SimulatedBoard board = SimulatedEnclosure.Of(chips, chipBytes: 1 << 20, emptySockets: 1).Boot();
        Clock = board.Clock;
        _controller =
            new Controller(new PodHardware(board.Sockets, Clock, board.Checksum, new VectorParityKernel(), heapBytes, entropy: 1), Link);
        if (servesFiles)
        {
            new XorPod.Files.PodFiles().Attach(_controller);
        }
    }

    public QueueLink Link { get; } = new(ModelController.UsualBufferBytes);

    public IClock Clock { get; }

    public bool Step() => _controller.Step();
}
