using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Bursts;

/// <summary>
/// Plays a burst with its rebuilds. Loss takes a cluster: one failure more than the tolerance, close together.
/// Where clusters are rare, half the trials are given one, and all are weighted to make up for that.
/// </summary>
internal sealed class WindowTrial(BurstWindow window, RebuildMap map, double loneRepairHours) : IBurstTrial
{
    private const double RareClusters = 0.1;
    private const int FewClusters = 2;

    private readonly Enclosure _enclosure = new(window.Repairs, map);
    private readonly Referee _referee = new(window.Repairs, map);
    private readonly double[] _times = new double[Math.Min(map.Placed.Devices, Burst.MaxFailures)];
    private readonly int _clusterSize = map.Placed.Code.Tolerance + 1;

    /// <summary>As a share of the window, like the times.</summary>
    private readonly double _clusterSpan = Math.Min(1, 2 * loneRepairHours / window.Hours);

    private long _failuresDrawn;

    public long Work => _referee.Work + (4 * _failuresDrawn);

    public double Loss(ReadOnlySpan<int> failed, ref SplitMix random)
    {
        Span<double> times = _times.AsSpan(0, failed.Length);
        foreach (ref double time in times)
        {
            time = random.NextFraction();
        }

        double usualClusters = Subsets.Count(failed.Length, _clusterSize)
            * Math.Pow(_clusterSpan, _clusterSize - 1) * (_clusterSize - ((_clusterSize - 1) * _clusterSpan));
        bool biased = usualClusters < RareClusters;
        if (biased && random.Below(2) == 0)
        {
            DrawCluster(times[.._clusterSize], ref random);
        }

        times.Sort();
        _failuresDrawn += failed.Length;
        double loss = Play(failed, times, sumsChances: biased || failed.Length <= FewClusters * _clusterSize, ref random);
        return biased && loss > 0 ? loss * 2 / (1 + (CountClusters(times) / usualClusters)) : loss;
    }

    /// <param name="sumsChances">
    /// Each failure counts by its chance of being fatal, which finds a rare loss far sooner than waiting for it.
    /// </param>
    private double Play(ReadOnlySpan<int> failed, ReadOnlySpan<double> times, bool sumsChances, ref SplitMix random)
    {
        double chances = 0;
        _enclosure.Reset();
        for (int index = 0; index < failed.Length; index++)
        {
            _enclosure.RunUntil(times[index] * window.Hours);
            chances += sumsChances ? FatalShare(failed[..index]) : 0;
            if (_referee.Strike(_enclosure, failed[index], ref random).IsFatal)
            {
                return sumsChances ? chances : 1;
            }
        }

        return chances;
    }

    /// <summary>No device fails twice in a burst.</summary>
    private double FatalShare(ReadOnlySpan<int> earlier)
    {
        _referee.Danger.Survey(_enclosure);
        double fatal = _referee.Danger.VitalDevices.Length;
        foreach (int device in fatal > 0 ? earlier : [])
        {
            fatal -= _referee.Danger.LostWith(device) > 0 ? 1 : 0;
        }

        return fatal / (map.Placed.Devices - earlier.Length);
    }

    /// <summary>Uniform times, given that they lie within the span. The range of n has a density in proportion to r^(n-2) (1-r).</summary>
    private void DrawCluster(Span<double> times, ref SplitMix random)
    {
        double range;
        do
        {
            range = _clusterSpan * Math.Pow(random.NextFraction(), 1.0 / (times.Length - 1));
        }
        while (random.NextFraction() < range);

        times[0] *= 1 - range;
        times[1] = 1;
        foreach (ref double time in times[1..])
        {
            time = times[0] + (time * range);
        }
    }

    private double CountClusters(ReadOnlySpan<double> sortedTimes)
    {
        double clusters = 0;
        for (int first = 0, last = 0; last < sortedTimes.Length; last++)
        {
            while (sortedTimes[last] - sortedTimes[first] > _clusterSpan)
            {
                first++;
            }

            clusters += Subsets.Count(last - first, _clusterSize - 1);
        }

        return clusters;
    }
}
