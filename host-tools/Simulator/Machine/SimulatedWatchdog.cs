namespace XorPod.Simulator.Machine;

/// <summary>The TPS3823A, which waits for edges while its input is driven and rests while it floats. It only keeps the record.</summary>
internal sealed class SimulatedWatchdog(SimulatedClock clock)
{
    /// <summary>The least that the real one waits before it resets the board.</summary>
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(0.9);

    private bool _isArmed;
    private long _kickedAt;

    /// <summary>The longest that it has had to wait for a kick, in any boot.</summary>
    public TimeSpan LongestWait { get; private set; }

    /// <summary>Its input has changed, and is now driven or floating.</summary>
    public void Kick(bool isDriven)
    {
        var wait = TimeSpan.FromMicroseconds(_isArmed ? (clock.Nanoseconds - _kickedAt) / 1000 : 0);
        LongestWait = wait > LongestWait ? wait : LongestWait;
        (_kickedAt, _isArmed) = (clock.Nanoseconds, isDriven);
    }

    /// <summary>This much of the time to come is skipped, not spent.</summary>
    public void Skip(long nanoseconds) => _kickedAt += nanoseconds;
}
