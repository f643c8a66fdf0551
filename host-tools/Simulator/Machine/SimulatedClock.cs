namespace XorPod.Simulator.Machine;

/// <summary>The enclosure's time. It moves with bus traffic, serial traffic and waits, and with nothing else.</summary>
internal sealed class SimulatedClock
{
    public long Nanoseconds { get; set; }

    public TimeSpan Elapsed => TimeSpan.FromTicks(Nanoseconds / TimeSpan.NanosecondsPerTick);

    public static long NanosecondsOf(TimeSpan time) => checked(time.Ticks * TimeSpan.NanosecondsPerTick);

    public void Advance(TimeSpan time) => Nanoseconds = checked(Nanoseconds + NanosecondsOf(time));
}
