using System.Diagnostics;

namespace XorPod.Benchmarks;

/// <summary>
/// Times short actions against each other on a machine that may be busy. They take turns, so that they meet the same
/// load, and each keeps its fastest lap, which is one that nothing interrupted.
/// </summary>
internal static class Race
{
    public static double[] FastestSeconds(TimeSpan duration, int callsPerLap, params Action[] actions)
    {
        double[] fastest = [.. actions.Select(_ => double.MaxValue)];
        var race = Stopwatch.StartNew();
        while (race.Elapsed < duration)
        {
            for (int index = 0; index < actions.Length; index++)
            {
                long start = Stopwatch.GetTimestamp();
                for (int call = 0; call < callsPerLap; call++)
                {
                    actions[index]();
                }

                fastest[index] = Math.Min(fastest[index], Stopwatch.GetElapsedTime(start).TotalSeconds / callsPerLap);
            }
        }

        return fastest;
    }
}
