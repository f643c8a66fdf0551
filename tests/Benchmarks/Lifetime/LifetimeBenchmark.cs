using XorPod.Analysis.Bursts;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Lifetime;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;
using XorPod.Analysis.Survival;

namespace XorPod.Benchmarks.Lifetime;

/// <summary>It counts CPU time, which other work on the machine disturbs less than the clock.</summary>
internal sealed class LifetimeBenchmark : IBenchmark
{
    private const double Year = 8766;

    private static readonly RepairRules Disks = new(20e12, 10e6);
    private static readonly DeviceLaws FivePercent = new([LifeLaw.Of(FailureRate.FromYearlyPercent(5), Year)]);

    public string Name => "lifetime";

    public string Description => "Lifetimes a second, rare losses, and growth with the trace and the enclosures";

    public void Run(string[] arguments)
    {
        var groups = new Scenario(Place("raid:10x8+2"), Disks, Year);
        const long Trials = 10_000_000;
        LifetimeSampler.Run(groups, FivePercent, new Effort { Trials = Trials / 5 }, SamplingMethod.Plain);
        (Estimate loss, double seconds, _) = Measure(() =>
            LifetimeSampler.Run(groups, FivePercent, new Effort { Trials = Trials }, SamplingMethod.Plain).Loss);
        Console.WriteLine($"raid:10x8+2, plain sampling: {Trials / seconds:N0} lifetimes a CPU second, loss {loss.Value:0.00e0}");

        Rare("raid:1x8+2", PlacementKind.Fixed, 10, 2e7);
        Rare("tuned:3", PlacementKind.Fixed, 21, 5e5);
        Rare("tuned:11", PlacementKind.Fixed, 253, 1.5e6);
        Rare("raid:1x8+2", PlacementKind.GSodp, 121, 1e8);
        Rare("raid:1x8+2", PlacementKind.Complete, 121, 1e8);

        var hall = new Scenario(Place("raid:1x8+2", PlacementKind.GSodp, 121), Disks, Year) { Enclosures = 91 };
        FailureTrace[] traces = [.. ((int[])[200, 2_000])
            .Select(count => FailureTrace.Draw(hall, FivePercent, count, seed: 1, int.MaxValue))];
        Grow($"A trace of {traces[0].Rows.Length:N0} rows", times => TraceReplay.Run(hall, traces[times / 10], new Effort()).Loss);
        Grow(
            "A lifetime of 91 enclosures",
            times => LifetimeSampler.Run(
                hall with { Enclosures = 91 * times },
                FivePercent,
                new Effort { Trials = 20_000 },
                SamplingMethod.Importance).Loss);
        Grow("A day's burst in 1% of 91 enclosures", times =>
            new Burst(hall.Placed, 91 * times, 110 * times) { Window = new(24, new(6e12, 50e6)) }.Loss(new Effort { Trials = 100_000 }));
    }

    private static void Rare(string spec, PlacementKind kind, int devices, double mttfHours)
    {
        var scenario = new Scenario(Place(spec, kind, devices), new RepairRules(6e12, 50e6) { DetectionHours = 0.5 }, 5 * Year);
        var laws = new DeviceLaws([LifeLaw.Of(FailureRate.FromMttf(mttfHours), 5 * Year)]);
        (Estimate loss, double seconds, _) = Measure(() => LifetimeSampler.Run(scenario, laws, new Effort { RelativeError = 0.1 }).Loss);
        Console.WriteLine($"{spec}, {kind.Name()} on {devices}, MTTF {mttfHours:0.#e0} h: "
            + $"loss {loss.Value:0.0e0} within {loss.RelativeError:P0} in {seconds:0.00} CPU s");
    }

    private static void Grow(string subject, Func<int, Estimate> run)
    {
        run(10);
        (_, double seconds, long bytes) = Measure(() => run(1));
        (_, double tenfoldSeconds, long tenfoldBytes) = Measure(() => run(10));
        Console.WriteLine($"{subject}: {seconds:0.00} CPU s and {bytes / 1e6:0.0} MB allocated; "
            + $"ten times as much takes {tenfoldSeconds / seconds:0.0} and {(double)tenfoldBytes / bytes:0.0} times those");
    }

    private static (Estimate Loss, double Seconds, long Bytes) Measure(Func<Estimate> run)
    {
        GC.Collect();
        (TimeSpan start, long allocated) = (Environment.CpuUsage.TotalTime, GC.GetTotalAllocatedBytes(precise: true));
        Estimate loss = run();
        return loss.Value > 0
            ? (loss, (Environment.CpuUsage.TotalTime - start).TotalSeconds, GC.GetTotalAllocatedBytes(precise: true) - allocated)
            : throw new InvalidOperationException("The run found no loss.");
    }

    private static PlacedLayout Place(string spec, PlacementKind kind = PlacementKind.Fixed, int? devices = null) =>
        PlacedLayout.Of(LayoutSpec.Parse(spec).At(), kind, devices);
}
