using Prometheus;
using XorPod.Cli.Status;
using XorPod.Client;
using XorPod.Client.Serving;

namespace XorPod.Cli.Serve;

/// <summary>The page that Prometheus scrapes. Scrapes that overlap share one look at the controller.</summary>
internal sealed class MetricsPage(SharedPod shared)
{
    public const string Path = "/metrics";

    // Below Prometheus's default scrape timeout of 10 s, so that a silent controller shows as xorpod_up 0.
    private static readonly TimeSpan AnswerLimit = TimeSpan.FromSeconds(8);

    private readonly Lock _gate = new();
    private Task<Examination>? _looking;

    public HttpPage ToHttp() => new(Path, PrometheusConstants.TextContentTypeWithVersionAndEncoding, RenderAsync);

    /// <summary>Each page has a registry of its own, so that a chip that has gone leaves no series behind.</summary>
    public async Task<byte[]> RenderAsync()
    {
        CollectorRegistry registry = Metrics.NewCustomRegistry();
        var metrics = new PodMetrics(Metrics.WithCustomRegistry(registry));
        Examination? snapshot = await LookAsync();
        metrics.AddServer(isUp: snapshot is not null, shared.Restarts, shared.Exports);
        if (snapshot is not null)
        {
            metrics.AddCondition(snapshot);
            metrics.AddArray(snapshot);
            metrics.AddBanks(snapshot.Banks);
            metrics.AddChips(snapshot.Sockets);
        }

        using var page = new MemoryStream();
        await registry.CollectAndExportAsTextAsync(page);
        return page.ToArray();
    }

    private async Task<Examination?> LookAsync()
    {
        Task<Examination> looking;
        lock (_gate)
        {
            if (_looking is not { IsCompleted: false })
            {
                _looking = shared.AskAsync(Examination.WithBanks);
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
}
