using System.Diagnostics;
using XorPod.Core.Platform;

namespace XorPod.Client.Link;

internal sealed class HostClock : IClock
{
    private readonly long _start = Stopwatch.GetTimestamp();

    public long NowMicroseconds => (long)Stopwatch.GetElapsedTime(_start).TotalMicroseconds;

    public void Wait(int microseconds) => Thread.Sleep((microseconds + 999) / 1000);
}
