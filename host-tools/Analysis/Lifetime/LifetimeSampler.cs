using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>
/// Runs lifetimes in numbered batches, each with its own random stream, and adds them up in order. The sizes follow
/// from counted work and never from the clock, so any number of threads gives the same result.
/// </summary>
internal sealed class LifetimeSampler
{
    private const double WorkPerBatch = 1e5;
    private const int FirstBatches = 16;
    private const int MostBatchesAtOnce = 256;
    private const int FewestTrials = 64;

    /// <summary>The work after which a run gives up on its target: about half a minute of one core.</summary>
    private const double Budget = 1.5e9;

    /// <summary>From this chance of loss in a trial, plain sampling is the faster.</summary>
    private const double CommonLoss = 0.05;

    private readonly Arena _arena;
    private readonly DeviceLaws _laws;
    private readonly Effort _effort;
    private readonly bool _explores;
    private readonly int _enclosuresPerTrial;
    private readonly int _firstBatchSize;
    private readonly WorkerPool<(Player Player, Population[] Arenas)> _workers;
    private readonly Tally _total;
    private long _batchesDone;

    private LifetimeSampler(Arena arena, DeviceLaws laws, Effort effort, bool explores)
    {
        (_arena, _laws, _effort, _explores) = (arena, laws, effort, explores);
        Scenario scenario = arena.Scenario;
        _enclosuresPerTrial = laws.Enclosures(scenario.Placed.Devices);
        double roughWork =
            100 * (laws.FailuresPerLifetime(scenario.Placed.Devices, scenario.MissionHours) + (_enclosuresPerTrial * arena.PerEnclosure));
        _firstBatchSize = (int)Math.Clamp(WorkPerBatch / roughWork, 1, 64);
        _workers = new(() => (new Player(arena), NewPopulations()));
        _total = new Tally(scenario.MissionHours);
    }

    private Estimate LossPerTrial => Estimate.OfSamples(_total.Losses, _total.Trials);

    public static LifetimeResult Run(Scenario scenario, DeviceLaws laws, Effort effort, SamplingMethod method = SamplingMethod.Auto)
    {
        var arena = new Arena(scenario);
        if (method == SamplingMethod.Auto)
        {
            // The pilot has its own seed, so that the choice does not lean on the samples that follow.
            var pilot = new LifetimeSampler(arena, laws, effort with { Seed = ~effort.Seed, Trials = null }, explores: false);
            pilot.RunRound(FirstBatches);
            method = pilot.LossPerTrial.Value >= CommonLoss ? SamplingMethod.Plain : SamplingMethod.Importance;
        }

        var sampler = new LifetimeSampler(arena, laws, effort, method == SamplingMethod.Importance);
        sampler.RunRounds();
        return LifetimeResult.Of(arena, sampler._total, sampler.LossPerTrial, sampler._enclosuresPerTrial, method);
    }

    private void RunRounds()
    {
        double done = 0;
        for (int batches = FirstBatches; done < 1; batches = Math.Min(2 * batches, MostBatchesAtOnce))
        {
            RunRound(batches);
            Estimate soFar = _total.Trials < FewestTrials
                ? Estimate.Unknown
                : LossPerTrial.InAnyOf(_arena.Scenario.Enclosures / _enclosuresPerTrial);
            done = _effort.PartDone(
                soFar,
                _effort.Trials is { } trials ? (double)_total.Trials / trials : _total.Work / (Budget * _effort.Patience));
            _effort.Progress?.Invoke(done);
            done = _effort.Interruption.IsCancellationRequested ? 1 : done;
        }
    }

    private void RunRound(int batches)
    {
        long size = _batchesDone == 0 ? _firstBatchSize : (long)Math.Max(1, WorkPerBatch * _total.Trials / _total.Work);
        long wanted = _effort.Trials - _total.Trials ?? long.MaxValue;
        Tally[] tallies = _effort.RunBatches(batches, _workers, (worker, batch) =>
        {
            bool skipped = _batchesDone + batch > 0 && _effort.Interruption.IsCancellationRequested;
            return RunBatch(worker.Player, worker.Arenas, _batchesDone + batch, skipped ? 0 : Math.Clamp(wanted - (batch * size), 0, size));
        });
        _batchesDone += batches;
        Array.ForEach(tallies, _total.Add);
    }

    private Tally RunBatch(Player player, Population[] arenas, long stream, long trials)
    {
        var random = new SplitMix(_effort.Seed, stream);
        var tally = new Tally(_arena.Scenario.MissionHours);
        long WorkSoFar() => player.Work + arenas.Distinct().Sum(population => population.Work);
        long workBefore = WorkSoFar();
        while (tally.Trials < trials)
        {
            foreach (Population population in arenas)
            {
                player.Play(population, _explores ? population : null, ref random, tally);
            }

            tally.EndTrial();
        }

        tally.Work += WorkSoFar() - workBefore + (trials * arenas.Length);
        return tally;
    }

    private Population[] NewPopulations()
    {
        Population? shared = _laws.ByDevice.Length == 1 ? From(0) : null;
        return
        [
            .. from enclosure in Enumerable.Range(0, _enclosuresPerTrial)
               from part in Enumerable.Range(0, _arena.PerEnclosure)
               select shared ?? From((enclosure * _arena.Scenario.Placed.Devices) + (part * _arena.Devices)),
        ];

        Population From(int first) => _laws.NewPopulation(first, _arena.Devices, _arena.Scenario.MissionHours, _explores);
    }
}
