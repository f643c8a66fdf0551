using System.Net;
using System.Net.Sockets;

namespace XorPod.Client.Listening;

/// <summary>Accepts a bounded number of TCP clients and holds one conversation with each. A failure ends only its own.</summary>
internal sealed class Listener : IAsyncDisposable
{
    private static readonly TimeSpan AcceptRetryDelay = TimeSpan.FromMilliseconds(100);

    private readonly TcpListener _listener;
    private readonly ServerLimits _limits;
    private readonly Func<Connection, Task> _converse;
    private readonly Action<string> _log;
    private readonly CancellationTokenSource _stopping = new();
    private readonly List<(Connection Connection, Task Conversation)> _clients = [];
    private readonly Task _accepting;

    /// <exception cref="SocketException">The address is taken, or is not this machine's.</exception>
    public Listener(IPEndPoint address, ServerLimits limits, Func<Connection, Task> converse, Action<string> log)
    {
        _listener = new TcpListener(address);
        _listener.Start();
        Address = (IPEndPoint)_listener.LocalEndpoint;
        _limits = limits;
        _converse = converse;
        _log = log;
        _accepting = Task.Run(AcceptAsync);
    }

    public IPEndPoint Address { get; }

    /// <summary>Stops accepting, and lets each conversation finish the request that it is in.</summary>
    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _accepting;
        _listener.Dispose();
        Task conversations;
        lock (_clients)
        {
            _clients.ForEach(client => client.Connection.DropAfter(_limits.Farewell));
            conversations = Task.WhenAll(_clients.Select(client => client.Conversation));
        }

        await conversations;
    }

    private async Task AcceptAsync()
    {
        while (!_stopping.IsCancellationRequested)
        {
            Socket? socket = null;
            try
            {
                socket = await _listener.AcceptSocketAsync(_stopping.Token);
                Admit(socket);
            }
            catch (OperationCanceledException)
            {
                return;
            }
            catch (Exception error) when (error is SocketException or IOException)
            {
                socket?.Dispose();
                _log($"Could not accept a client: {error.Message}");
                await Task.Delay(AcceptRetryDelay);
            }
        }
    }

    private void Admit(Socket socket)
    {
        lock (_clients)
        {
            if (MakeRoom())
            {
                var connection = new Connection(socket, _limits, _stopping.Token);
                _clients.Add((connection, Task.Run(() => ConverseAsync(connection))));
                return;
            }
        }

        _log($"Refused {socket.RemoteEndPoint}: {_limits.Connections} clients are connected already.");
        socket.Dispose();
    }

    /// <summary>The oldest client that has not got through its greeting gives way, so silent sockets keep nobody out.</summary>
    private bool MakeRoom()
    {
        List<Connection> staying = [.. _clients.Select(client => client.Connection).Where(connection => !connection.IsDropped)];
        if (staying.Count < _limits.Connections)
        {
            return _clients.Count < 2 * _limits.Connections;
        }

        Connection? silent = staying.Find(connection => !connection.IsEstablished);
        silent?.Drop();
        return silent is not null && _clients.Count < 2 * _limits.Connections;
    }

    private async Task ConverseAsync(Connection connection)
    {
        try
        {
            await _converse(connection);
        }
        catch (Exception error) when (error is EndOfStreamException or IOException { InnerException: SocketException })
        {
            // Leaving without a word is how many clients say goodbye.
        }
        catch (Exception error)
        {
            string whyCancelled = connection.Dismissal ?? (_stopping.IsCancellationRequested ? "the server is stopping." : "it stalled.");
            _log($"Dropped {connection.Peer}: {(error is OperationCanceledException ? whyCancelled : error.Message)}");
        }
        finally
        {
            lock (_clients)
            {
                _clients.RemoveAll(client => client.Connection == connection);
                connection.Dispose();
            }
        }
    }
}
