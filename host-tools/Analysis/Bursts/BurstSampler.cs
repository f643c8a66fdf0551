using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Bursts;

/// <summary>Samples one enclosure at each number of failures that no formula covers, in rounds that grow.</summary>
internal sealed class BurstSampler(Burst burst, LossCurve curve, List<(int Failures, double Chance)> strata, Effort effort)
{
    private const int MostTrialsPerBatch = 256;
    private const int MostFailuresPerBatch = 2048;
    private const int FirstBatches = 64;
    private const double MostWorkAtOnce = 5e7;

    /// <summary>The work after which a run gives up on its target, in seats of failed devices: about ten seconds of one core.</summary>
    private const double Budget = 1e9;

    private readonly (Moments Losses, long Trials)[] _counts = new (Moments, long)[strata.Count];
    private readonly WorkerPool<IBurstTrial> _workers =
        new(burst.Window?.TrialsOn(burst.Placed) ?? (() => new InstantTrial(burst.Placed.Code, burst.Placed.Table!)));

    private long _batchesDone;
    private long _trialsDone;
    private double _workDone;

    public Estimate Run()
    {
        for (int batches = FirstBatches; ; batches = (int)Math.Clamp(MostWorkAtOnce * _batchesDone / _workDone, 1, 2 * batches))
        {
            RunRound(batches);
            Estimate estimate = burst.InAllEnclosures(curve);
            double done = effort.PartDone(
                estimate,
                effort.Trials is { } trials ? (double)_trialsDone / trials : _workDone / (Budget * effort.Patience));
            effort.Progress?.Invoke(done);
            if (done >= 1 || effort.Interruption.IsCancellationRequested)
            {
                return estimate;
            }
        }
    }

    private void RunRound(int batches)
    {
        // The square root leans towards the larger numbers, which are rarer but lose data more often.
        double totalWeight = strata.Sum(stratum => Math.Sqrt(stratum.Chance));
        int[] stratumOfBatch = [.. strata.SelectMany((stratum, index) =>
            Enumerable.Repeat(index, (int)Math.Ceiling(batches * Math.Sqrt(stratum.Chance) / totalWeight)))];
        (Moments Losses, int Trials, long Work)[] results = effort.RunBatches(stratumOfBatch.Length, _workers, (trial, batch) =>
            _batchesDone > 0 && effort.Interruption.IsCancellationRequested
                ? default
                : RunBatch(trial, strata[stratumOfBatch[batch]].Failures, _batchesDone + batch));
        _batchesDone += results.Length;
        foreach ((int stratum, (Moments losses, int trials, long work)) in stratumOfBatch.Zip(results))
        {
            int failures = strata[stratum].Failures;
            _counts[stratum] = (_counts[stratum].Losses.Plus(losses), _counts[stratum].Trials + trials);
            curve.ByFailures[failures] = Estimate.OfSamples(_counts[stratum].Losses, _counts[stratum].Trials);
            _trialsDone += trials;
            _workDone += work;
        }
    }

    private (Moments Losses, int Trials, long Work) RunBatch(IBurstTrial trial, int failures, long stream)
    {
        var random = new SplitMix(effort.Seed, stream);
        int[] devices = [.. Enumerable.Range(0, burst.Placed.Devices)];
        (Moments losses, int trials, long workBefore) =
            (default, Math.Clamp(MostFailuresPerBatch / failures, 1, MostTrialsPerBatch), trial.Work);
        for (int done = 0; done < trials; done++)
        {
            losses = losses.Plus(trial.Loss(random.Draw(devices, failures), ref random));
        }

        return (losses, trials, trial.Work - workBefore);
    }
}
