using System.Runtime.InteropServices;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Repairs;

/// <summary>
/// One enclosure in simulated time: detection, spares, rebuilds, replacement and copy-back. Between failures nothing
/// in it is random. A device is down until its data is whole, and from then on stands for wherever that data is.
/// </summary>
internal sealed class Enclosure(RepairRules rules, RebuildMap map)
{
    private readonly Outage[] _outages = new Outage[map.Placed.Devices];
    private readonly List<int> _down = [];
    private readonly List<double> _copyBackEnds = [];
    private readonly double _seatHours = rules.CopyHours / map.Seats;
    private int _rebuildsOntoSpares;
    private double _nextEventAt = double.PositiveInfinity;

    /// <summary>The layout's form. Another form on the same table may take over while the enclosure is whole.</summary>
    public RebuildMap Map { get; set; } = map;

    public Damage Damage { get; } = new(map);

    public double Now { get; private set; }

    public ReadOnlySpan<int> Down => CollectionsMarshal.AsSpan(_down);

    public bool IsWhole => _down.Count == 0;

    private bool HasFreeSpare => rules.Spares is not { } spares || _rebuildsOntoSpares + _copyBackEnds.Count < spares;

    public bool IsDown(int device) => _outages[device].State != OutageState.None;

    public void Reset()
    {
        foreach (int device in Down)
        {
            _outages[device] = default;
        }

        _down.Clear();
        _copyBackEnds.Clear();
        Damage.Clear();
        (Now, _nextEventAt, _rebuildsOntoSpares) = (0, double.PositiveInfinity, 0);
    }

    public void CopyFrom(Enclosure other)
    {
        Reset();
        foreach (int device in other.Down)
        {
            _outages[device] = other._outages[device];
        }

        _down.AddRange(other.Down);
        _copyBackEnds.AddRange(CollectionsMarshal.AsSpan(other._copyBackEnds));
        Damage.CopyFrom(other.Damage);
        (Map, Now, _nextEventAt, _rebuildsOntoSpares) = (other.Map, other.Now, other._nextEventAt, other._rebuildsOntoSpares);
    }

    /// <summary>A device that is up and holds data fails now.</summary>
    public void Fail(int device, ref SplitMix random, RecordedRepair? recorded = null)
    {
        Damage.Add(device, _down.Count);
        _down.Add(device);
        _outages[device] = new Outage
        {
            State = OutageState.Waiting,
            DetectedAt = Now + rules.DetectionHours,
            ReplacedAt = Now + rules.DetectionHours + rules.ReplacementHours,
        };

        if (recorded is { } repair)
        {
            ref Outage outage = ref _outages[device];
            outage.Recorded = repair;
            outage.ReplacedAt = repair.IsWhole ? Now : repair.Hours;
            outage.DetectedAt = Math.Min(outage.DetectedAt, outage.ReplacedAt);
        }

        // An exponential time has no memory, so all are drawn anew. A forced failure then does not favour the few long draws.
        foreach (int down in rules.MttrHours is null ? [] : Down)
        {
            (_outages[down].StartedAt, _outages[down].DrawnHours) = (Now, rules.MttrHours!.Value * Hazards.OfChance(random.NextFraction()));
        }

        Plan();
    }

    public void RunUntil(double hours)
    {
        while (_nextEventAt <= hours)
        {
            Step();
        }

        Damage.Advance(Now = hours);
    }

    /// <summary>Runs with no more failures until the enclosure is whole.</summary>
    /// <returns>When the stripes that miss the most were gone, and when all were.</returns>
    public (double EasedAt, double WholeAt) RunToTheEnd()
    {
        int worst = Damage.MostMissing;
        while (!IsWhole && Damage.MostMissing == worst)
        {
            Step();
        }

        double easedAt = Now;
        while (!IsWhole)
        {
            Step();
        }

        return (easedAt, Now);
    }

    private void Step()
    {
        Damage.Advance(Now = _nextEventAt);
        Damage.CloseEndedGaps(Now);
        foreach (Patch patch in Damage.Patches)
        {
            foreach (ref Gap gap in patch.Gaps)
            {
                _outages[gap.Device].HasGaps = true;
            }
        }

        for (int index = _down.Count - 1; index >= 0; index--)
        {
            ref Outage outage = ref _outages[_down[index]];
            if (!outage.HasGaps)
            {
                EndRebuild(ref outage);
                _down.RemoveAt(index);
            }

            outage.HasGaps = false;
        }

        Plan();
    }

    private void EndRebuild(ref Outage outage)
    {
        if (outage.State == OutageState.OntoSpare)
        {
            _rebuildsOntoSpares--;
            if (rules.SparesCanRunOut)
            {
                _copyBackEnds.Add(Math.Max(Now, outage.ReplacedAt) + (rules.MttrHours ?? rules.CopyHours));
            }
        }

        outage.State = OutageState.None;
    }

    private void Plan()
    {
        _nextEventAt = double.PositiveInfinity;
        if (IsWhole)
        {
            return;
        }

        double nextSpareAt = FreeSpares();
        foreach (int device in Down)
        {
            ref Outage outage = ref _outages[device];
            if (outage.State == OutageState.Waiting && !TryStart(ref outage))
            {
                _nextEventAt =
                    Math.Min(_nextEventAt, outage.DetectedAt > Now ? outage.DetectedAt : Math.Min(outage.ReplacedAt, nextSpareAt));
            }
        }

        _nextEventAt = Math.Min(_nextEventAt, new Bandwidth(rules, Damage, _outages).Share(Map.LanesFor(Down), _seatHours, Now));
    }

    /// <returns>When the next copy-back ends.</returns>
    private double FreeSpares()
    {
        double next = double.PositiveInfinity;
        for (int index = _copyBackEnds.Count - 1; index >= 0; index--)
        {
            if (_copyBackEnds[index] <= Now)
            {
                _copyBackEnds.RemoveAt(index);
            }
            else
            {
                next = Math.Min(next, _copyBackEnds[index]);
            }
        }

        return next;
    }

    private bool TryStart(ref Outage outage)
    {
        // Spares without limit are only an assumption, which a record of the repair overrules.
        bool spare = HasFreeSpare && (outage.Recorded is null || rules.Spares is not null);
        if (Now < (spare ? outage.DetectedAt : outage.ReplacedAt))
        {
            return false;
        }

        (outage.State, outage.StartedAt) = (spare ? OutageState.OntoSpare : OutageState.OntoReplacement, Now);
        _rebuildsOntoSpares += spare ? 1 : 0;
        return true;
    }
}
