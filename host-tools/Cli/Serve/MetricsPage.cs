using Prometheus;
using XorPod.Client;
using XorPod.Client.Formatting;
using XorPod.Client.Serving;
using XorPod.Core;

namespace XorPod.Cli.Serve;

/// <summary>The page that Prometheus scrapes. Scrapes that overlap share one look at the controller.</summary>
internal sealed class MetricsPage(SharedPod shared)
{
    public const string Path = "/metrics";

    // Below Prometheus's default scrape timeout of 10 s, so that a silent controller shows as xorpod_up 0.
    private static readonly TimeSpan AnswerLimit = TimeSpan.FromSeconds(8);

    private readonly Lock _gate = new();
    private Task<Snapshot>? _looking;

    public HttpPage ToHttp() => new(Path, PrometheusConstants.TextContentTypeWithVersionAndEncoding, RenderAsync);

    /// <summary>Each page has a registry of its own, so that a chip that has gone leaves no series behind.</summary>
    public async Task<byte[]> RenderAsync()
    {
        CollectorRegistry registry = Metrics.NewCustomRegistry();
        var metrics = new PodMetrics(Metrics.WithCustomRegistry(registry));
        Snapshot? snapshot = await LookAsync();
        metrics.AddServer(isUp: snapshot is not null, shared.Restarts, shared.Exports);
        if (snapshot is not null)
        {
            metrics.AddArray(snapshot.Status);
            metrics.AddBanks(snapshot.Banks);
            metrics.AddChips(snapshot.Sockets);
        }

        using var page = new MemoryStream();
        await registry.CollectAndExportAsTextAsync(page);
        return page.ToArray();
    }

    private async Task<Snapshot?> LookAsync()
    {
        Task<Snapshot> looking;
        lock (_gate)
        {
            if (_looking is not { IsCompleted: false })
            {
                _looking = shared.AskAsync(Look);
            }

            looking = _looking;
        }

        try
        {
            return await looking.WaitAsync(AnswerLimit);
        }
        catch (Exception error) when (error is PodException or TimeoutException)
        {
            return null;
        }
    }

    private static Snapshot Look(PodClient pod)
    {
        (PodStatus status, IReadOnlyList<SocketStatus> sockets) = (pod.GetStatus(), pod.GetSockets());
        return new Snapshot(status, sockets, BankReport.Of(pod, status, sockets));
    }

    private sealed record Snapshot(PodStatus Status, IReadOnlyList<SocketStatus> Sockets, BankReport? Banks);
}
