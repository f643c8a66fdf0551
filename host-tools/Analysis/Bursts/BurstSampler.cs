using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Bursts;

/// <summary>Samples one enclosure at each number of failures that no formula covers, in rounds that grow.</summary>
internal sealed class BurstSampler(Burst burst, LossCurve curve, List<(int Failures, double Chance)> strata, Effort effort)
{
    private const int TrialsPerBatch = 256;
    private const int FirstBatches = 64;
    private const int MostBatchesAtOnce = 4096;

    /// <summary>The work after which a run gives up on its target, in seats of failed devices: about ten seconds of one core.</summary>
    private const double Budget = 1e9;

    /// <summary>What drawing and following one failure costs, in the same unit.</summary>
    private const int SeatsPerFailure = 8;

    private readonly (long Losses, long Trials)[] _counts = new (long, long)[strata.Count];
    private readonly WorkerPool<IBurstTrial> _workers = new(burst.OverWindow ?? (() => new InstantTrial(burst.Placed.Code, burst.Placed.Table!)));
    private long _batchesDone;
    private double _workDone;

    public Estimate Run()
    {
        for (int batches = FirstBatches; ; batches = Math.Min(batches * 2, MostBatchesAtOnce))
        {
            RunRound(batches);
            Estimate estimate = burst.InAllEnclosures(curve);
            double done = effort.PartDone(estimate, effort.Trials is { } trials ? (double)_batchesDone * TrialsPerBatch / trials : _workDone / Budget);
            effort.Progress?.Invoke(done, estimate);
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
        int[] stratumOfBatch = [.. strata.SelectMany((stratum, index) => Enumerable.Repeat(index, (int)Math.Ceiling(batches * Math.Sqrt(stratum.Chance) / totalWeight)))];
        (int Losses, int Trials)[] results = effort.RunBatches(stratumOfBatch.Length, _workers, (trial, batch) =>
            _batchesDone > 0 && effort.Interruption.IsCancellationRequested ? (0, 0) : (RunBatch(trial, strata[stratumOfBatch[batch]].Failures, _batchesDone + batch), TrialsPerBatch));
        _batchesDone += results.Length;
        foreach ((int stratum, (int losses, int trials)) in stratumOfBatch.Zip(results))
        {
            int failures = strata[stratum].Failures;
            _counts[stratum] = (_counts[stratum].Losses + losses, _counts[stratum].Trials + trials);
            curve.ByFailures[failures] = Estimate.OfTrials(_counts[stratum].Losses, _counts[stratum].Trials);
            _workDone += (double)trials * failures * (SeatsPerFailure + (burst.Placed.Table?.SeatsOf(0).Length ?? 0));
        }
    }

    private int RunBatch(IBurstTrial trial, int failures, long stream)
    {
        var random = new SplitMix(effort.Seed, stream);
        int[] devices = [.. Enumerable.Range(0, burst.Placed.Devices)];
        int losses = 0;
        for (int done = 0; done < TrialsPerBatch; done++)
        {
            for (int drawn = 0; drawn < failures; drawn++)
            {
                int pick = drawn + random.Below(devices.Length - drawn);
                (devices[drawn], devices[pick]) = (devices[pick], devices[drawn]);
            }

            losses += trial.LosesData(devices.AsSpan(0, failures), ref random) ? 1 : 0;
        }

        return losses;
    }
}
