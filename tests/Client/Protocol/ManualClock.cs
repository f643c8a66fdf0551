using XorPod.Core.Platform;

namespace XorPod.Client.Tests.Protocol;

internal sealed class ManualClock : IClock
{
    public long NowMicroseconds { get; private set; }

    public void Wait(int microseconds) => NowMicroseconds += microseconds;
}
