using XorPod.Analysis.Placement;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Repairs;

/// <summary>What happens between the failure of a device and the moment when its data is whole again.</summary>
/// <param name="DeviceBytes">The data and parity that one device can hold.</param>
/// <param name="BytesPerSecond">What each device can read or write for a rebuild.</param>
internal sealed record RepairRules(double DeviceBytes, double BytesPerSecond)
{
    /// <summary>The share of each device that is in use. Only that is rebuilt, and only that can be lost.</summary>
    public double Utilization { get; init; } = 1;

    public double UsedBytes => DeviceBytes * Utilization;

    public double DetectionHours { get; init; }

    /// <summary>The spare space of an enclosure, in devices; null if it never runs out.</summary>
    public int? Spares { get; init; }

    /// <summary>From detection until a new device is in place.</summary>
    public double ReplacementHours { get; init; }

    /// <summary>Whether the stripes that miss the most devices get the bandwidth first.</summary>
    public bool CriticalFirst { get; init; } = true;

    /// <summary>In place of the bandwidth, the Markov chain's repairs: exponential times with this mean, all in parallel.</summary>
    public double? MttrHours { get; init; }

    /// <summary>The mean time between unreadable blocks on one device; null for none.</summary>
    public double? LatentErrorHours { get; init; }

    /// <summary>From one scrub, which mends every latent error, to the next.</summary>
    public double ScrubHours { get; init; } = double.PositiveInfinity;

    /// <summary>The time to write one device's data.</summary>
    public double CopyHours => UsedBytes / BytesPerSecond / 3600;

    /// <summary>Whether a repair can hold up a later one, by using a spare.</summary>
    public bool SparesCanRunOut => Spares > 0;

    /// <summary>One group, if the groups share neither devices nor spares; otherwise the whole enclosure.</summary>
    public PlacedLayout IndependentPart(PlacedLayout placed) =>
        placed.Kind == PlacementKind.Fixed && !SparesCanRunOut ? PlacedLayout.Of(placed.Code) : placed;

    /// <summary>
    /// From the only failure in an enclosure until the end of its rebuild: the longest of any device, or the mean if it is random.
    /// </summary>
    public double LoneRepairHours(RebuildMap map)
    {
        if (MttrHours is { } mttr)
        {
            return DetectionHours + (Spares == 0 ? ReplacementHours : 0) + mttr;
        }

        var enclosure = new Enclosure(this, map);
        SplitMix unused = default;
        return Enumerable.Range(0, map.IsSeparate ? 1 : map.Placed.Devices).Max(device =>
        {
            enclosure.Reset();
            enclosure.Fail(device, ref unused);
            return enclosure.RunToTheEnd().WholeAt;
        });
    }
}
