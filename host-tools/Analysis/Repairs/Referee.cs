using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Repairs;

/// <summary>Fails devices, and says what that cost. It serves one thread.</summary>
internal sealed class Referee(RepairRules rules, RebuildMap firstMap)
{
    private readonly Enclosure _future = new(rules, firstMap);
    private long _patchesMet;

    public Danger Danger { get; } = new(firstMap);

    /// <summary>A measure of the time taken so far that is the same on every machine. Its unit is about 20 ns.</summary>
    public long Work => (_patchesMet * (8 + (firstMap.Words / 8))) + (Danger.Work / 2);

    /// <summary>The users' data among some devices' worth of data and parity.</summary>
    public double BytesOf(double devices, Enclosure enclosure) =>
        devices * rules.UsedBytes * enclosure.Map.Placed.Code.DataDevices / enclosure.Map.Placed.Width;

    /// <summary>Nothing comes of a device that is down already or holds nothing. A fatal failure leaves the enclosure as it was.</summary>
    public Blow Strike(Enclosure enclosure, int device, ref SplitMix random, RecordedRepair? recorded = null)
    {
        if (enclosure.IsDown(device) || device >= enclosure.Map.Placed.UsedDevices)
        {
            return default;
        }

        _patchesMet += 1 + enclosure.Damage.Patches.Length;
        Danger.Survey(enclosure, device);
        if (Danger.LostWith(device) > 0)
        {
            return new Blow(BytesOf(Danger.LostWith(device), enclosure), 0);
        }

        double exposedBefore = ExposureOf(enclosure);
        enclosure.Fail(device, ref random, recorded);
        double newlyExposed = ExposureOf(enclosure) - exposedBefore;

        if (newlyExposed > 0)
        {
            // The errors date from since the last scrub, or arise before the rebuild reaches their stripe.
            double hours = (enclosure.Now % rules.ScrubHours) + ((Foresee(enclosure).EasedAt - enclosure.Now) / 2);
            return new Blow(0, newlyExposed * rules.Utilization * hours / rules.LatentErrorHours!.Value);
        }

        return default;
    }

    /// <summary>How the repairs would go if nothing else failed.</summary>
    public (double EasedAt, double WholeAt) Foresee(Enclosure enclosure)
    {
        int patches = enclosure.Damage.Patches.Length;
        _patchesMet += 1 + (patches * enclosure.Down.Length / 2);
        _future.CopyFrom(enclosure);
        return _future.RunToTheEnd();
    }

    private double ExposureOf(Enclosure enclosure)
    {
        if (rules.LatentErrorHours is null)
        {
            return 0;
        }

        Danger.Survey(enclosure);
        return Danger.Exposure;
    }
}
