using XorPod.Core.Health;
using XorPod.Core.Platform;
using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Condition;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>
/// Gives trials, in rounds, to the retired extents and to the chips that were left out for failing, and takes back those that pass.
/// A spell of faults may end at any time, so the rounds come ever less often but never stop.
/// </summary>
internal sealed class Probation(
    IClock clock, ArrayTables tables, Roster roster, ExtentTrials trials, ArrayCondition condition, Gate gate, Membership membership)
    : Chore
{
    private const long FirstWaitMicroseconds = 10_000_000;
    private const long LongestWaitMicroseconds = 3_600_000_000;

    private readonly ChipTable _chips = tables.Chips;
    private readonly ExtentTable _extents = tables.Extents;
    private long _waitMicroseconds = FirstWaitMicroseconds;
    private long _dueMicroseconds = clock.NowMicroseconds + FirstWaitMicroseconds;
    private int _seenSetbacks;

    // A round goes through each chip's extents, and then comes to the chip itself.
    private int _chip;
    private int _extent;
    private int _restored;

    /// <summary>The chips that were left out may be the very ones without which nothing can be written.</summary>
    public override Intent Intent => Intent.Rescue;

    public override bool IsDue
    {
        get
        {
            long now = clock.NowMicroseconds;
            if (_seenSetbacks != trials.Setbacks)
            {
                _seenSetbacks = trials.Setbacks;
                _waitMicroseconds = FirstWaitMicroseconds;
                _dueMicroseconds = _dueMicroseconds < now + FirstWaitMicroseconds ? _dueMicroseconds : now + FirstWaitMicroseconds;
            }

            return now >= _dueMicroseconds && FindNext();
        }
    }

    /// <summary>Starts a round now, since the host has asked for the array to be looked after.</summary>
    public void Hurry()
    {
        _chip = _extent = 0;
        _waitMicroseconds = FirstWaitMicroseconds;
        _dueMicroseconds = clock.NowMicroseconds;
    }

    /// <summary>Runs a whole round at once, so that no blank chip is spent on a member that has recovered.</summary>
    public Outcome RunRound()
    {
        Hurry();
        if (!FindNext())
        {
            return Outcome.Done;
        }

        Outcome outcome = gate.Begin(Intent);
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        while (outcome == Outcome.Done && FindNext())
        {
            outcome = TryNext();
        }

        return gate.End(outcome);
    }

    public override StepResult Step() => ResultOf(TryNext());

    private Outcome TryNext()
    {
        if (_extent < _extents.PerChip)
        {
            // Opening the gate may have rescued this very extent.
            int place = Place.Of(_chip, _extent++);
            if (!trials.AwaitsTrial(place) || !trials.Restore(place))
            {
                return Outcome.Done;
            }

            _restored++;
            condition.NoteMembersChanged();
            return gate.Commit();
        }

        int chip = _chip++;
        _extent = 0;
        if (_restored > 0)
        {
            tables.Events.Add(EventKind.ExtentsRestored, _chips.Get(chip, ChipField.Socket), _restored);
            _restored = 0;
        }

        if (MayReturn(chip) && trials.ChipPasses(chip))
        {
            membership.ResumeWriting(chip);
        }

        return tables.Image.HasNews ? gate.Commit() : Outcome.Done;
    }

    private bool MayReturn(int chip) =>
        _chips.IsOnProbation(chip) && roster.SocketOf(chip) is { IsSetAside: false }
        && _extents.UnusableOn(chip) <= tables.Geometry.BadExtentsAllowed;

    /// <returns>False at the end of the round, which doubles the wait before the next.</returns>
    private bool FindNext()
    {
        for (; _chip < _chips.Entries; _chip++, _extent = 0)
        {
            // A chip that was replaced for any other reason than failing is left exactly as it is.
            bool isWanted = _chips.RoleOf(_chip) != ChipRole.Retired || _chips.IsOnProbation(_chip);
            while (_extent < _extents.PerChip)
            {
                if (!isWanted || _extents.RetiredOn(_chip) == 0)
                {
                    _extent = _extents.PerChip;
                }
                else if (trials.AwaitsTrial(Place.Of(_chip, _extent)))
                {
                    return true;
                }
                else
                {
                    _extent++;
                }
            }

            if (_restored > 0 || MayReturn(_chip))
            {
                return true;
            }
        }

        _chip = 0;
        _dueMicroseconds = clock.NowMicroseconds + _waitMicroseconds;
        _waitMicroseconds = 2 * _waitMicroseconds < LongestWaitMicroseconds ? 2 * _waitMicroseconds : LongestWaitMicroseconds;
        return false;
    }
}
