using System.Runtime.ExceptionServices;

namespace XorPod.Analysis.Sampling;

/// <summary>How hard a simulation tries. Neither the cores nor the clock change its result; only an interruption does.</summary>
internal sealed record Effort
{
    public int Seed { get; init; } = 1;

    /// <summary>The run ends when each arm of the 99% interval is within this share of the estimate.</summary>
    public double RelativeError { get; init; } = 0.05;

    /// <summary>The number of trials, in place of a target for the interval.</summary>
    public long? Trials { get; init; }

    /// <summary>Scales the work after which a run gives up on its target.</summary>
    public double Patience { get; init; } = 1;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Ends the run early, with the estimate so far.</summary>
    public CancellationToken Interruption { get; init; }

    /// <summary>Told of the part done, from 0 to 1.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Runs numbered batches on all threads, each with a worker of its own, and returns their results in order.</summary>
    public TResult[] RunBatches<TWorker, TResult>(int batches, WorkerPool<TWorker> workers, Func<TWorker, int, TResult> run)
    {
        var results = new TResult[batches];
        try
        {
            Parallel.For(0, batches, new ParallelOptions { MaxDegreeOfParallelism = Threads }, batch =>
            {
                TWorker worker = workers.Take();
                results[batch] = run(worker, batch);
                workers.Return(worker);
            });
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        return results;
    }

    /// <summary>The part done of a run that ends at the target or, failing that, when its budget is spent.</summary>
    public double PartDone(Estimate estimate, double budgetSpent) =>
        Math.Min(1, Math.Max(budgetSpent, Trials is null ? Math.Pow(RelativeError / estimate.RelativeError, 2) : 0));
}
