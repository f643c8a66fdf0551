using System.Net;
using System.Net.Sockets;

namespace XorPod.Client.Listening;

/// <summary>One client's socket, on which only the wait for a new request may last for ever.</summary>
internal sealed class Connection : IDisposable
{
    private const int KeepAliveIdleSeconds = 60;
    private const int KeepAliveIntervalSeconds = 10;

    private static readonly TimeSpan DismissalDelay = TimeSpan.FromMilliseconds(500);

    private readonly NetworkStream _stream;
    private readonly ServerLimits _limits;
    private readonly CancellationTokenSource _dropped = new();
    private volatile bool _isEstablished;

    public Connection(Socket socket, ServerLimits limits, CancellationToken stopping)
    {
        socket.NoDelay = true;
        // A client whose machine vanished would otherwise hold its place for ever.
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, KeepAliveIdleSeconds);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, KeepAliveIntervalSeconds);
        Peer = socket.RemoteEndPoint;
        _stream = new NetworkStream(socket, ownsSocket: true);
        _limits = limits;
        Stopping = stopping;
        _dropped.CancelAfter(limits.Greeting);
    }

    public EndPoint? Peer { get; }

    public CancellationToken Stopping { get; }

    /// <summary>The client has shown that it speaks the protocol, so it keeps its place however long it is silent.</summary>
    public bool IsEstablished => _isEstablished;

    public bool IsDropped => _dropped.IsCancellationRequested;

    /// <summary>Why the server has sent the client away; null if it has not.</summary>
    public string? Dismissal { get; private set; }

    /// <summary>Leaves a moment for the answer to the request in hand.</summary>
    public void Dismiss(string reason)
    {
        Dismissal = reason;
        DropAfter(DismissalDelay);
    }

    public void Establish()
    {
        if (!_isEstablished && Dismissal is null)
        {
            _isEstablished = true;
            _dropped.CancelAfter(Timeout.InfiniteTimeSpan);
        }
    }

    /// <summary>Waits for a client that may connect long before it speaks, and only then starts the time for its greeting.</summary>
    public async Task<int> AwaitFirstRequestAsync(Memory<byte> buffer)
    {
        _dropped.CancelAfter(Timeout.InfiniteTimeSpan);
        int arrived = await AwaitRequestAsync(buffer);
        _dropped.CancelAfter(_limits.Greeting);
        return arrived;
    }

    public void DropAfter(TimeSpan delay) => _dropped.CancelAfter(delay);

    /// <summary>Cancels on the thread pool, because the conversation's clean-up must not run on the caller's thread.</summary>
    public void Drop() => _ = _dropped.CancelAsync();

    /// <summary>Waits for the first bytes of a request.</summary>
    /// <returns>How many came: 0 once the client has left, or the server is stopping and no request is waiting.</returns>
    public async Task<int> AwaitRequestAsync(Memory<byte> buffer)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(_dropped.Token, Stopping);
        try
        {
            return await _stream.ReadAsync(buffer, either.Token);
        }
        catch (OperationCanceledException) when (Stopping.IsCancellationRequested)
        {
            return _stream.DataAvailable ? await _stream.ReadAsync(buffer, _dropped.Token) : 0;
        }
    }

    public async Task ReceiveAsync(Memory<byte> buffer)
    {
        using CancellationTokenSource deadline = StallDeadline();
        await _stream.ReadExactlyAsync(buffer, deadline.Token);
    }

    public async Task SendAsync(ReadOnlyMemory<byte> bytes)
    {
        using CancellationTokenSource deadline = StallDeadline();
        await _stream.WriteAsync(bytes, deadline.Token);
    }

    public void Dispose()
    {
        _stream.Dispose();
        _dropped.Dispose();
    }

    private CancellationTokenSource StallDeadline()
    {
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(_dropped.Token);
        deadline.CancelAfter(_limits.Stall);
        return deadline;
    }
}
