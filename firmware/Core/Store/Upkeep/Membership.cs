using XorPod.Core.Health;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Records chips that go, return, move or wear out, and lets a spare take a member's place.</summary>
internal sealed class Membership(SocketBank bank, ArrayTables tables, Roster roster, ChipHealth health, Placer placer, Journal journal, Committer committer)
{
    private const int None = -1;

    private readonly ChipTable _chips = tables.Chips;
    private int _bankGeneration = -1;
    private int _healthGeneration = -1;

    public bool HasNews
    {
        get
        {
            if (_bankGeneration == bank.Generation && _healthGeneration == health.Generation)
            {
                return false;
            }

            if (NextChangedChip() != None || (NextVacancy(0) != None && FindSpare() != None))
            {
                return true;
            }

            _bankGeneration = bank.Generation;
            _healthGeneration = health.Generation;
            return false;
        }
    }

    /// <summary>Records one piece of news and commits it.</summary>
    public Outcome RecordNews(bool evenIfUnwritable = false)
    {
        int chip = NextChangedChip();
        if (chip != None)
        {
            Record(chip);
        }
        else if (NextVacancy(0) is not None and var member && FindSpare() is not None and var spare)
        {
            TakeOver(member, spare);
        }

        return committer.Commit(evenIfUnwritable);
    }

    /// <summary>The first member from the given one whose chip takes no writes, or -1.</summary>
    public int NextVacancy(int member)
    {
        while (member < tables.Geometry.Members && roster.IsWritable(_chips.ChipOf(member)))
        {
            member++;
        }

        return member < tables.Geometry.Members ? member : None;
    }

    /// <summary>A spare that is ready, or -1.</summary>
    public int FindSpare()
    {
        for (int chip = 0; chip < _chips.Entries; chip++)
        {
            if (_chips.RoleOf(chip) == ChipRole.Spare && roster.IsWritable(chip))
            {
                return chip;
            }
        }

        return None;
    }

    public void TakeOver(int member, int spare)
    {
        int old = _chips.ChipOf(member);
        _chips.Retire(member);
        _chips.Appoint(member, spare);
        tables.Events.Add(EventKind.ChipTookOver, _chips.Get(spare, ChipField.Socket), member, _chips.Get(old, ChipField.Socket));
        NoteChange();
    }

    public void StopWriting(int chip, bool wasAskedFor)
    {
        _chips.Set(chip, ChipField.IsFailing, 1);
        if (!wasAskedFor)
        {
            CountFailure(chip);
        }

        tables.Events.Add(EventKind.ChipFailing, _chips.Get(chip, ChipField.Socket), wasAskedFor ? 1 : 0);
        NoteChange();
    }

    public void NoteChange()
    {
        bank.Generation++;
        journal.Review();
    }

    private int NextChangedChip()
    {
        for (int chip = 0; chip < _chips.Entries; chip++)
        {
            Socket? socket = roster.SocketOf(chip);
            bool wasAbsent = _chips.Get(chip, ChipField.IsAbsent) != 0;
            if (socket == null
                ? !wasAbsent && _chips.RoleOf(chip) is ChipRole.Member or ChipRole.Spare
                : wasAbsent || socket.Number != _chips.Get(chip, ChipField.Socket) || ShouldStopWriting(socket))
            {
                return chip;
            }
        }

        return None;
    }

    // A chip that mostly works is better than none, so it is only dropped while the array can afford that.
    private bool ShouldStopWriting(Socket socket) =>
        health.IsWornOut(socket) && roster.IsWritableMember(socket.Chip)
        && (FindSpare() != None || placer.MissingMembers < tables.Geometry.SpareSpaceChips + tables.Target.Tolerance);

    private void Record(int chip)
    {
        bool counts = _chips.Get(chip, ChipField.IsFailing) == 0;
        if (roster.SocketOf(chip) is not { } socket)
        {
            _chips.Set(chip, ChipField.IsAbsent, 1);
            tables.Events.Add(EventKind.ChipMissing, _chips.Get(chip, ChipField.Socket));
            if (counts)
            {
                CountFailure(chip);
            }
        }
        else if (_chips.Get(chip, ChipField.IsAbsent) != 0)
        {
            _chips.Set(chip, ChipField.IsAbsent, 0);
            tables.Events.Add(EventKind.ChipReturned, socket.Number);
            if (counts)
            {
                // A loose cable says nothing of how fast chips die.
                _chips.Set(chip, ChipField.FailedSeconds, 0);
                tables.Settings[Setting.ChipFailures]--;
            }
        }
        else if (socket.Number != _chips.Get(chip, ChipField.Socket))
        {
            _chips.Set(chip, ChipField.Socket, socket.Number);
        }
        else
        {
            StopWriting(chip, wasAskedFor: false);
        }
    }

    private void CountFailure(int chip)
    {
        _chips.Set(chip, ChipField.Failures, _chips.Get(chip, ChipField.Failures) + 1);
        _chips.Set(chip, ChipField.FailedSeconds, tables.Time.Seconds + 1);
        tables.Settings[Setting.ChipFailures]++;
        health.Generation++;
    }
}
