using XorPod.Core.Chips;
using XorPod.Core.Platform;
using XorPod.Simulator.Machine;

namespace XorPod.Simulator;

/// <summary>The board's own code after one boot, with no controller on it: what a pod is built from.</summary>
internal sealed record SimulatedBoard(ChipSockets Sockets, SimulatedMachine Machine, IChecksum Checksum)
{
    public IClock Clock => Machine;
}
