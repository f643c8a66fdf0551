using XorPod.Simulator.Chips;

namespace XorPod.Simulator;

internal sealed partial class SimulatedEnclosure : IChipHost
{
    long IChipHost.NowNanoseconds => Clock.Nanoseconds;
}
