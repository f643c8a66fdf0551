using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Simulator;
using XorPod.Simulator.Chips;
using XorPod.Simulator.Faults;

namespace XorPod.Torture;

/// <summary>
/// The faults of one season of a random run. They stay inside the fault model, so any loss is a bug: whatever
/// destroys stored bytes falls on no more chips than the tolerance, and the season ends with a full repair.
/// </summary>
internal sealed class Weather
{
    private const double RateOnDoomedChips = 0.001;
    private const double RateOnAllChips = 0.0004;

    private readonly Rig _rig;
    private readonly SimulatedEnclosure _enclosure;
    private readonly Kind _kind;
    private readonly List<int> _doomed = [];
    private readonly Dictionary<int, ChipModel> _oldCopies = [];
    private ChipModel? _straying;
    private long _strayFaultsBefore;

    public Weather(Rig rig)
    {
        _rig = rig;
        _enclosure = rig.Enclosure;
        int tolerance = rig.Pod.Status().Tolerance;
        foreach (Kind kind in Enum.GetValues<Kind>().Where(_ => Random.Below(3) == 0))
        {
            _kind |= kind;
        }

        // A stray write counts against the chip that it hits, and a failed one against its chip until it has been made good.
        _kind &= tolerance - ExtraChips < 1 ? ~Kind.StrayWrite : _kind;
        _kind &= tolerance - ExtraChips < 1 ? Kind.FailingWrites : _kind;
        int doomed = (_kind & ~Kind.FailingWrites) == Kind.Calm ? 0 : 1 + Random.Below(tolerance - ExtraChips);
        _doomed.AddRange(rig.Enclosure.Chips.Select(chip => chip.Socket).OrderBy(_ => Random.NextBits()).Take(doomed));
        Trace.Line(rig, $"season of {_kind} at tolerance {tolerance}, sockets {string.Join(' ', _doomed)}");
        Begin();
    }

    [Flags]
    private enum Kind
    {
        Calm = 0,

        /// <summary>The doomed chips die, return, rot, are replaced, and are swapped for old copies of themselves.</summary>
        Accidents = 1,

        /// <summary>The doomed chips have every fault that strikes by chance.</summary>
        LyingChips = 2,

        /// <summary>One program of a doomed chip lands in another chip.</summary>
        StrayWrite = 4,

        /// <summary>On every chip, programs and erases now and then fail silently or never end.</summary>
        FailingWrites = 8,
    }

    private enum Accident
    {
        Death,
        Return,
        Rot,
        Replacement,
        OldCopy,
    }

    public bool CanFailWrites => Has(Kind.FailingWrites);

    /// <summary>Whether stored bytes may have been spoilt that the array has not read since, which no status can know of.</summary>
    public bool MayHideDamage { get; private set; }

    private SeededRandom Random => _rig.Random;

    private int ExtraChips => (Has(Kind.StrayWrite) ? 1 : 0) + (Has(Kind.FailingWrites) ? 1 : 0);

    public bool AllowsTolerance(int tolerance) => _doomed.Count == 0 || tolerance >= _doomed.Count + ExtraChips;

    public int? PickDoomed() => _doomed.Count > 0 ? _doomed[Random.Below(_doomed.Count)] : null;

    public void AfterOperation()
    {
        if (_straying is { } chip && chip.Counters.Faults > _strayFaultsBefore)
        {
            chip.Faults = chip.Faults with { WrongChipRate = 0 };
            _straying = null;
        }
        else if (Random.Below(2000) == 0 && Has(Kind.Accidents))
        {
            Strike(Accident.Death);
        }
    }

    public void Strike()
    {
        ReadOnlySpan<Accident> accidents = [Accident.Death, Accident.Return, Accident.Return, Accident.Rot, Accident.Replacement];
        if (Has(Kind.Accidents))
        {
            Strike(accidents[Random.Below(accidents.Length)]);
        }
    }

    public void WhilePowerIsOff()
    {
        if (Has(Kind.Accidents) && Random.Below(3) == 0)
        {
            Strike(Accident.OldCopy);
        }

        Strike();
        int one = Random.Below(_enclosure.SocketCount);
        int other = Random.Below(_enclosure.SocketCount);
        if (one != other && Random.Below(4) == 0 && !_doomed.Contains(one) && !_doomed.Contains(other))
        {
            _enclosure.Swap(one, other);
        }
    }

    /// <summary>Does what an operator would, and holds the array to being healthy afterwards.</summary>
    public void Clear()
    {
        _enclosure.CutPowerAt(0);
        for (int socket = 0; socket < _enclosure.SocketCount; socket++)
        {
            _enclosure[socket].Faults = ChipFaults.None;
        }

        // Weak bits can pass a scrub and fail later, so a chip that has lied is replaced.
        _doomed.Where(_ => Has(Kind.LyingChips)).ToList().ForEach(socket => _enclosure.Replace(socket));
        _enclosure.Clock.Advance(TimeSpan.FromSeconds(15));
        _rig.Restart().Verify().Settle();
        for (int socket = 0; socket < _enclosure.SocketCount; socket++)
        {
            if (_rig.Pod.Socket(socket).State is SocketState.Failing or SocketState.Foreign or SocketState.Duplicate
                || WasEvicted(socket))
            {
                _rig.Settle();
                _enclosure.Replace(socket);
                _rig.Rebuild().Settle();
            }
        }

        PodStatus status = _rig.Rebuild().Settle().Scrub().Settle().Flush().Verify().Expect(PodState.Healthy).Pod.Status();
        BrokenPromiseException.Unless(status.SafeFailures >= status.Tolerance, "The repaired array lacks protection.");
        StatusAudit.RequireSafeFailures(_rig);
    }

    private bool Has(Kind kind) => (_kind & kind) != 0;

    private bool WasEvicted(int socket) =>
        _rig.Pod.Enclosure.Bank.Sockets[socket].Chip is >= 0 and var chip && !_rig.Pod.Mounted!.Roster.IsWritable(chip);

    private void Strike(Accident accident)
    {
        int socket = _doomed[Random.Below(_doomed.Count)];
        MayHideDamage |= accident is Accident.Rot or Accident.OldCopy;
        switch (accident)
        {
            case Accident.Death:
                _enclosure.Kill(socket);
                break;
            case Accident.Return:
                _enclosure.Revive(socket);
                break;
            case Accident.Rot:
                _enclosure.Rot(socket, 1 + Random.Below(20));
                break;
            case Accident.OldCopy:
                _enclosure.Insert(socket, _oldCopies[socket].Copy());
                break;
            default:
                // Hands take time.
                _enclosure.Replace(socket);
                _enclosure.Clock.Advance(TimeSpan.FromSeconds(15));
                break;
        }

        Trace.Line(_rig, $"{accident} in socket {socket}");
    }

    private void Begin()
    {
        MayHideDamage = Has(Kind.LyingChips | Kind.StrayWrite);
        _doomed.ForEach(socket => _oldCopies[socket] = _enclosure.CopyOf(socket));
        foreach (ChipModel chip in Has(Kind.FailingWrites) ? _enclosure.Chips : [])
        {
            // A part without a reset command stays stuck until the power is cut, which makes it one more dead chip.
            chip.Faults = new ChipFaults
            {
                ProgramFailureRate = RateOnAllChips,
                EraseFailureRate = 10 * RateOnAllChips,
                StuckBusyRate = chip.Part.Kind is ChipKind.Nor or ChipKind.Nand ? RateOnAllChips : 0,
            };
        }

        foreach (int socket in Has(Kind.LyingChips) ? _doomed : [])
        {
            _enclosure[socket].Faults = ChipFaults.None.WithAllRates(RateOnDoomedChips) with { WrongChipRate = 0 };
        }

        if (Has(Kind.StrayWrite))
        {
            _straying = _enclosure[_doomed[0]];
            _strayFaultsBefore = _straying.Counters.Faults;
            _straying.Faults = _straying.Faults with { WrongChipRate = RateOnDoomedChips };
        }
    }
}
