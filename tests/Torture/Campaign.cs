using System.Collections.Concurrent;
using System.Diagnostics;

namespace XorPod.Torture;

/// <summary>Runs jobs on several cores until enough power cuts have been checked, or one breaks a promise.</summary>
internal static class Campaign
{
    private const long CutsPerReport = 50_000;

    public static int Run(int threads, long cutsWanted, IEnumerable<Func<(long Cuts, long Kills)>> jobs)
    {
        long cuts = 0, kills = 0, finished = 0;
        var watch = Stopwatch.StartNew();
        string Totals() =>
            $"{cuts:N0} power cuts and {kills:N0} swept chip deaths in {finished:N0} runs, {watch.Elapsed.TotalSeconds:N0} s";
        try
        {
            var queue = Partitioner.Create(
                jobs.TakeWhile(_ => Interlocked.Read(ref cuts) < cutsWanted), EnumerablePartitionerOptions.NoBuffering);
            Parallel.ForEach(queue, new ParallelOptions { MaxDegreeOfParallelism = threads }, job =>
            {
                (long jobCuts, long jobKills) = job();
                Interlocked.Add(ref kills, jobKills);
                Interlocked.Increment(ref finished);
                long total = Interlocked.Add(ref cuts, jobCuts);
                if (total / CutsPerReport != (total - jobCuts) / CutsPerReport)
                {
                    Console.Error.WriteLine(Totals());
                }
            });
        }
        catch (AggregateException failures)
        {
            Console.WriteLine($"BROKEN: {failures.InnerExceptions[0].Message}");
            if (failures.InnerExceptions[0].GetBaseException() is not BrokenPromiseException and var crash)
            {
                Console.Error.WriteLine(crash);
            }

            return 1;
        }

        Console.WriteLine($"{Totals()}: nothing lost.");
        return 0;
    }
}
