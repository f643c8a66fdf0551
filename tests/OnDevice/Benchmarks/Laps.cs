using System;

namespace XorPod.OnDevice.Benchmarks;

/// <summary>
/// Times work that is cut into laps and done several times. Each lap keeps its fastest time, which on a shared
/// machine is one that nothing interrupted.
/// </summary>
internal sealed class Laps(int count)
{
    private const int NanosecondsPerTick = 100;

    private readonly long[] _fastestTicks = new long[count];

    public void Time(int lap, Action work)
    {
        long start = DateTime.UtcNow.Ticks;
        work();
        long ticks = DateTime.UtcNow.Ticks - start;
        if (_fastestTicks[lap] == 0 || ticks < _fastestTicks[lap])
        {
            _fastestTicks[lap] = ticks;
        }
    }

    public double NanosecondsPer(int bytes)
    {
        long ticks = 0;
        foreach (long fastest in _fastestTicks)
        {
            ticks += fastest;
        }

        return (double)(ticks * NanosecondsPerTick) / bytes;
    }
}
