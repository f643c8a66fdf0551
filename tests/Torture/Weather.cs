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
    private long _strayFaultsBefore;

    public Weather(Rig rig)
    {
        _rig = rig;
        _enclosure = rig.Enclosure;
        int tolerance = rig.Pod.Status().Tolerance;
        _kind = (Kind)Random.Below(Enum.GetValues<Kind>().Length);
        _kind = _kind == Kind.StrayWrite && tolerance < 2 ? Kind.Calm : _kind;
        int doomed = _kind switch { Kind.Accidents or Kind.LyingChips => 1 + Random.Below(tolerance), Kind.StrayWrite => 1, _ => 0 };
        _doomed.AddRange(Enumerable.Range(0, _enclosure.SocketCount).OrderBy(_ => Random.NextBits()).Take(doomed));
        Trace.Line(rig, $"season of {_kind} at tolerance {tolerance}, sockets {string.Join(' ', _doomed)}");
        Begin();
    }

    private enum Kind
    {
        Calm,

        /// <summary>The doomed chips die, return, rot, are replaced, and are swapped for old copies of themselves.</summary>
        Accidents,

        /// <summary>The doomed chips have every fault that strikes by chance.</summary>
        LyingChips,

        /// <summary>One program lands in another chip.</summary>
        StrayWrite,

        /// <summary>On every chip, programs and erases now and then fail silently or never end.</summary>
        FailingWrites,
    }

    private enum Accident
    {
        Death,
        Return,
        Rot,
        Replacement,
        OldCopy,
    }

    public bool CanFailWrites => _kind == Kind.FailingWrites;

    private SeededRandom Random => _rig.Random;

    public bool AllowsTolerance(int tolerance) => tolerance >= _doomed.Count;

    public int? PickDoomed() => _doomed.Count > 0 ? _doomed[Random.Below(_doomed.Count)] : null;

    public void AfterOperation()
    {
        if (_kind == Kind.StrayWrite && _enclosure[_doomed[0]].Counters.Faults > _strayFaultsBefore)
        {
            _enclosure[_doomed[0]].Faults = ChipFaults.None;
        }
        else if (Random.Below(2000) == 0 && _kind == Kind.Accidents)
        {
            Strike(Accident.Death);
        }
    }

    public void Strike()
    {
        ReadOnlySpan<Accident> accidents = [Accident.Death, Accident.Return, Accident.Return, Accident.Rot, Accident.Replacement];
        if (_kind == Kind.Accidents)
        {
            Strike(accidents[Random.Below(accidents.Length)]);
        }
    }

    public void WhilePowerIsOff()
    {
        if (_kind == Kind.Accidents && Random.Below(3) == 0)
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
        _doomed.Where(_ => _kind == Kind.LyingChips).ToList().ForEach(socket => _enclosure.Replace(socket));
        _enclosure.Clock.Advance(TimeSpan.FromSeconds(15));
        _rig.Restart().Verify().Settle();
        for (int socket = 0; socket < _enclosure.SocketCount; socket++)
        {
            if (_rig.Pod.Socket(socket).State is SocketState.Failing or SocketState.Foreign or SocketState.Duplicate || WasEvicted(socket))
            {
                _rig.Settle();
                _enclosure.Replace(socket);
                _rig.Rebuild().Settle();
            }
        }

        PodStatus status = _rig.Rebuild().Settle().Scrub().Settle().Flush().Verify().Expect(PodState.Healthy).Pod.Status();
        BrokenPromiseException.Unless(status.SafeFailures >= status.Tolerance, "The repaired array lacks protection.");
    }

    private bool WasEvicted(int socket) =>
        _rig.Pod.Enclosure.Bank.Sockets[socket].Chip is >= 0 and var chip && !_rig.Pod.Mounted!.Roster.IsWritable(chip);

    private void Strike(Accident accident)
    {
        int socket = _doomed[Random.Below(_doomed.Count)];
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
        foreach (int socket in _doomed)
        {
            _oldCopies[socket] = _enclosure.CopyOf(socket);
            _strayFaultsBefore = _enclosure[socket].Counters.Faults;
            _enclosure[socket].Faults = _kind switch
            {
                Kind.LyingChips => ChipFaults.None.WithAllRates(RateOnDoomedChips) with { WrongChipRate = 0 },
                Kind.StrayWrite => new ChipFaults { WrongChipRate = RateOnDoomedChips },
                _ => ChipFaults.None,
            };
        }

        foreach (ChipModel chip in _kind == Kind.FailingWrites ? _enclosure.Chips : [])
        {
            // A part without a reset command stays stuck until the power is cut, which makes it one more dead chip.
            chip.Faults = new ChipFaults
            {
                ProgramFailureRate = RateOnAllChips,
                EraseFailureRate = 10 * RateOnAllChips,
                StuckBusyRate = chip.Part.Kind is ChipKind.Nor or ChipKind.Nand ? RateOnAllChips : 0,
            };
        }
    }
}
