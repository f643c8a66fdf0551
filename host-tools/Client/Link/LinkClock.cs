using XorPod.Core.Platform;

namespace XorPod.Client.Link;

/// <summary>
/// Real time, except that a read which timed out counts for its whole timeout. A simulated controller spends that
/// time on its own clock, and at once on ours.
/// </summary>
internal sealed class LinkClock(StreamLink link) : IClock
{
    private readonly HostClock _real = new();
    private long _lastRealMicroseconds;
    private long _lastSilentReads;
    private long _nowMicroseconds;

    public long NowMicroseconds
    {
        get
        {
            long real = _real.NowMicroseconds;
            long waited = (link.SilentReads - _lastSilentReads) * StreamLink.ReadWaitMilliseconds * 1000;
            _nowMicroseconds += Math.Max(real - _lastRealMicroseconds, waited);
            _lastRealMicroseconds = real;
            _lastSilentReads = link.SilentReads;
            return _nowMicroseconds;
        }
    }

    public void Wait(int microseconds) => _real.Wait(microseconds);
}
