using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>One failure of a trace. Everything is numbered from 0.</summary>
internal readonly record struct TraceRow(int Trace, int Enclosure, int Device, double Hours, RecordedRepair? Repair = null);

/// <summary>The failures of one or more lifetimes of a whole system. A lifetime may have none.</summary>
internal sealed record FailureTrace(int Traces, TraceRow[] Rows)
{
    /// <summary>Draws lifetimes from the laws, each in order of time.</summary>
    public static FailureTrace Draw(Scenario scenario, DeviceLaws laws, int traces, int seed, int mostRows)
    {
        int devices = scenario.Placed.Devices;
        int kinds = laws.Enclosures(devices);
        double expected = traces * (1 + (laws.FailuresPerLifetime(devices, scenario.MissionHours) * scenario.Enclosures / kinds));
        double draws = (double)traces * scenario.Enclosures * (laws.ByDevice is [{ ConstantRate: not null }] ? 1 : devices);
        if (expected > mostRows || draws > 200.0 * mostRows)
        {
            throw TooLong();
        }

        Population[] populations = [.. Enumerable.Range(0, kinds)
            .Select(kind => laws.NewPopulation((long)kind * devices, devices, scenario.MissionHours))];
        List<TraceRow> rows = [];
        for (int trace = 0; trace < traces; trace++)
        {
            var random = new SplitMix(seed, ~(long)trace);
            int start = rows.Count;
            for (int enclosure = 0; enclosure < scenario.Enclosures; enclosure++)
            {
                Population population = populations[enclosure % kinds];
                for (Failure failure = population.First(ref random);
                    failure.Hours <= scenario.MissionHours;
                    failure = population.Next(ref random))
                {
                    if (rows.Count + traces >= mostRows)
                    {
                        throw TooLong();
                    }

                    rows.Add(new TraceRow(trace, enclosure, failure.Device, failure.Hours));
                }
            }

            System.Runtime.InteropServices.CollectionsMarshal.AsSpan(rows)[start..].Sort((one, other) => one.Hours.CompareTo(other.Hours));
        }

        return new FailureTrace(traces, [.. rows]);

        ArgumentException TooLong() =>
            new($"These traces are too large: a trace file holds up to {mostRows:N0} rows. Ask for fewer traces or enclosures.");
    }
}
