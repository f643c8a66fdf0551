using System.Collections.Concurrent;
using System.Net;
using XorPod.Client.Listening;
using XorPod.Client.Nbd;

namespace XorPod.Client.Tests.Nbd;

/// <summary>An NBD server on a free loopback port, over a volume in memory.</summary>
internal sealed class NbdRig : IAsyncDisposable
{
    public const int SizeBytes = 5 << 20;

    private readonly Listener _listener;

    public NbdRig(ServerLimits limits = null, bool readOnly = false) => _listener = new Listener(
        new IPEndPoint(IPAddress.Loopback, 0),
        limits ?? new ServerLimits { Greeting = TimeSpan.FromMinutes(1) },
        new NbdExport(_ => Volume, readOnly, Log.Enqueue).ConverseAsync,
        Log.Enqueue);

    public MemoryVolume Volume { get; } = new(SizeBytes);

    public ConcurrentQueue<string> Log { get; } = [];

    public IPEndPoint Address => _listener.Address;

    public NbdPeer Connect() => NbdPeer.Connected(Address);

    public ValueTask DisposeAsync() => _listener.DisposeAsync();
}
