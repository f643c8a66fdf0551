using System.Net;
using XorPod.Client.Listening;
using XorPod.Client.Nbd;

namespace XorPod.Client.Serving;

/// <summary>The listeners that share one controller, and the flushes that no client asks for.</summary>
internal sealed class PodServer : IAsyncDisposable
{
    private static readonly TimeSpan TendInterval = TimeSpan.FromSeconds(5);

    private readonly ServerLimits _limits;
    private readonly QuietLog _clientLog;
    private readonly List<Listener> _listeners = [];
    private readonly PeriodicTimer _tendTimer = new(TendInterval);
    private readonly Task _tending;

    /// <param name="pod">The connection, which the caller disposes of afterwards.</param>
    /// <param name="limits">What clients are allowed, and how long they wait for the controller.</param>
    /// <param name="log">Takes a line at a time, from any thread.</param>
    public PodServer(PodClient pod, ServerLimits limits, Action<string> log)
    {
        _limits = limits;
        _clientLog = new QuietLog(log, TimeProvider.System);
        Pod = new SharedPod(pod, limits.Outage, log);
        _tending = Task.Run(TendAsync);
    }

    public SharedPod Pod { get; }

    public IPEndPoint ServeNbd(IPEndPoint address, bool readOnly) =>
        Serve(address, new NbdExport(client => new PodVolume(Pod, client, _clientLog.Write), readOnly, _clientLog.Write).ConverseAsync);

    public IPEndPoint ServeControl(IPEndPoint address) => Serve(address, connection => ControlRelay.ConverseAsync(connection, Pod));

    /// <returns>The address, with the port that the system chose if it was 0.</returns>
    /// <exception cref="System.Net.Sockets.SocketException">The address is taken, or is not this machine's.</exception>
    public IPEndPoint Serve(IPEndPoint address, Func<Connection, Task> converse)
    {
        _listeners.Add(new Listener(address, _limits, converse, _clientLog.Write));
        return _listeners[^1].Address;
    }

    /// <summary>Ends every conversation, and then flushes.</summary>
    /// <exception cref="PodException">Writes that were acknowledged could not be made durable.</exception>
    public async ValueTask DisposeAsync()
    {
        _tendTimer.Dispose();
        await Task.WhenAll([_tending, .. _listeners.Select(listener => listener.DisposeAsync().AsTask())]);
        using (Pod)
        {
            await (Pod.HasUnflushedChanges ? Pod.FlushAsync() : Task.CompletedTask);
        }
    }

    /// <summary>With no client asking, this notices the end of an outage, and puts back the writes that a restart lost.</summary>
    private async Task TendAsync()
    {
        for (long changesSeen = 0; await _tendTimer.WaitForNextTickAsync(); changesSeen = Pod.Changes)
        {
            try
            {
                if (Pod.HasUnflushedChanges && Pod.Changes == changesSeen)
                {
                    await Pod.FlushAsync();
                }
                else if (Pod.IsUnreachable)
                {
                    await Pod.AskAsync(pod => pod.GetStatus());
                }
            }
            catch (PodException)
            {
                // It is tried again at the next tick. A client's own flush, or the one at shutdown, reports the cause.
            }
        }
    }
}
