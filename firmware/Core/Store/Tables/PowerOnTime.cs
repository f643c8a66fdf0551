using XorPod.Core.Platform;

namespace XorPod.Core.Store.Tables;

/// <summary>The array's only calendar: the time that it has been powered. A power cut loses an hour of it at most.</summary>
internal sealed class PowerOnTime(Settings settings, IClock clock)
{
    public const int SecondsPerHour = 3600;

    private const long MicrosecondsPerSecond = 1_000_000;

    private long _storedAtMicroseconds = clock.NowMicroseconds;

    public int Seconds => settings[Setting.PowerOnSeconds] + UnstoredSeconds;

    public bool IsDue => UnstoredSeconds >= SecondsPerHour;

    private int UnstoredSeconds
    {
        get
        {
            long seconds = (clock.NowMicroseconds - _storedAtMicroseconds) / MicrosecondsPerSecond;
            long room = int.MaxValue - 1L - settings[Setting.PowerOnSeconds];
            return (int)(seconds < room ? seconds : room);
        }
    }

    public long ChipSeconds(int chipsInService) =>
        (((long)settings[Setting.ChipSecondsHigh] << 32) | (uint)settings[Setting.ChipSecondsLow])
        + ((long)UnstoredSeconds * chipsInService);

    public bool IsWithinHours(int thenSeconds, int hours) => Seconds - (long)thenSeconds < (long)hours * SecondsPerHour;

    public void Store(int chipsInService)
    {
        int seconds = UnstoredSeconds;
        long chipSeconds = ChipSeconds(0) + ((long)seconds * chipsInService);
        settings[Setting.PowerOnSeconds] += seconds;
        settings[Setting.ChipSecondsLow] = (int)chipSeconds;
        settings[Setting.ChipSecondsHigh] = (int)(chipSeconds >> 32);
        _storedAtMicroseconds += seconds * MicrosecondsPerSecond;
    }
}
