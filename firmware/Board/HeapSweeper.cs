namespace XorPod.Board;

/// <summary>
/// Collects garbage before there is much of it. Left alone, the runtime waits until the heap is full, and then stops
/// every thread, the watchdog's too, while it walks through megabytes of small objects in slow PSRAM.
/// </summary>
internal sealed class HeapSweeper(IMachine machine, Watchdog watchdog)
{
    /// <summary>Between steps, a pause disturbs nothing.</summary>
    public const int BetweenStepsMicroseconds = 1_000_000;

    /// <summary>Within a step it may lengthen an erase that is being timed, so only a long step has one.</summary>
    public const int WithinStepMicroseconds = 2_000_000;

    private long _sweptMicroseconds = machine.NowMicroseconds;

    /// <summary>Collects with the watchdog disarmed, so that it may take any time.</summary>
    /// <returns>The bytes that are free.</returns>
    public int Sweep()
    {
        bool wasArmed = watchdog.IsArmed;
        watchdog.SetArmed(false);
        int freeBytes = machine.FreeHeapBytes;
        watchdog.SetArmed(wasArmed);
        _sweptMicroseconds = machine.NowMicroseconds;
        return freeBytes;
    }

    public void SweepIfOlderThan(int microseconds, long nowMicroseconds)
    {
        if (nowMicroseconds - _sweptMicroseconds >= microseconds)
        {
            Sweep();
        }
    }
}
