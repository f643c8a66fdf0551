namespace XorPod.Client.Link;

/// <summary>A lock that goes to threads in the order that they asked, so that a long transfer starves nobody.</summary>
internal sealed class Turns
{
    private readonly object _gate = new();
    private long _nextTicket;
    private long _serving;

    public bool OthersAreWaiting => Volatile.Read(ref _nextTicket) - Volatile.Read(ref _serving) > 1;

    public Turn Take()
    {
        lock (_gate)
        {
            long ticket = _nextTicket++;
            while (ticket != _serving)
            {
                Monitor.Wait(_gate);
            }
        }

        return new Turn(this);
    }

    internal readonly struct Turn(Turns turns) : IDisposable
    {
        public void Dispose()
        {
            lock (turns._gate)
            {
                turns._serving++;
                Monitor.PulseAll(turns._gate);
            }
        }
    }
}
