using XorPod.Core.Platform;

namespace XorPod.Board;

/// <summary>Halves the SPI clock when reads keep needing a retry, as on a board that has warmed up. The next boot chooses afresh.</summary>
internal sealed class ClockGovernor(SocketBus bus, IClock clock) : IReadMonitor
{
    public const int RetriesPerStep = 8;
    public const long WindowMicroseconds = 600_000_000;

    private int _retries;
    private long _firstRetryMicroseconds;
    private int _firstSocket;
    private bool _severalSockets;

    public int StepsDown { get; private set; }

    public void ReadPassedOnRetry(int socket)
    {
        long now = clock.NowMicroseconds;
        if (_retries == 0 || now - _firstRetryMicroseconds > WindowMicroseconds)
        {
            _retries = 0;
            _firstRetryMicroseconds = now;
            _firstSocket = socket;
            _severalSockets = false;
        }

        _retries++;
        _severalSockets |= socket != _firstSocket;

        // One chip alone may be at the end of a long wire, but more likely has weak bits, which no clock mends.
        bool blamesWiring = _severalSockets || StepsDown == 0;
        if (_retries >= RetriesPerStep && blamesWiring && bus.ClockHertz > SpiClocks.SlowestHertz)
        {
            _retries = 0;
            StepsDown++;
            bus.SetClock(SpiClocks.Below(bus.ClockHertz));
        }
    }
}
