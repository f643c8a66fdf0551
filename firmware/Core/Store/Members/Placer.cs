using System;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Members;

/// <summary>
/// Decides which chip takes each extent. A device's home is the member that the group's placement row names. With
/// more members than devices, one outside the row stands in for a home that is full, or that is missing while the
/// spare space lasts.
/// </summary>
internal sealed class Placer(SocketBank bank, ArrayTables tables, Roster roster)
{
    public const int NoRow = -1;

    /// <summary>Enough to give one away and still have room for a collection and a rewrite.</summary>
    private const int AmpleFreeExtents = 3;

    /// <summary>Room for a copy of a segment, and for the next while that is still needed.</summary>
    private const int JournalReserve = 2;

    private readonly Geometry _geometry = tables.Geometry;
    private readonly ChipTable _chips = tables.Chips;
    private readonly ExtentTable _extents = tables.Extents;
    private readonly bool[] _lost = new bool[tables.Geometry.Devices];
    private readonly bool[] _excluded = new bool[tables.Geometry.ChipEntries];
    private readonly int[] _groupsOfRow = new int[tables.Geometry.PlacementRows];
    private readonly SpareSpace _spareSpace = new(bank, tables, roster);
    private int _generation = -1;
    private int _writableMembers;
    private bool _isWritable;
    private bool _canRepair;

    /// <summary>Whether new data can be given a form that survives the missing chips, and be sure to be found again.</summary>
    public bool IsWritable
    {
        get
        {
            Refresh();
            return _isWritable;
        }
    }

    /// <summary>Whether the array would be writable if all its chips that are present took writes.</summary>
    public bool CanRepair
    {
        get
        {
            Refresh();
            return _canRepair;
        }
    }

    public int MissingMembers
    {
        get
        {
            Refresh();
            return _geometry.Members - _writableMembers;
        }
    }

    public int JournalCopiesPossible => Numbers.Min(_geometry.JournalCopies, _geometry.Members - MissingMembers);

    /// <summary>The copies that a new segment could get now.</summary>
    public int JournalCopiesWithRoom
    {
        get
        {
            int copies = 0;
            for (int member = 0; member < _geometry.Members && copies < _geometry.JournalCopies; member++)
            {
                copies += HasRoomForJournal(_chips.ChipOf(member)) ? 1 : 0;
            }

            return copies;
        }
    }

    public bool SpareSpaceCoversMissing => MissingMembers <= _geometry.SpareSpaceChips;

    /// <summary>Whether so many members are absent that a newer journal could lie on them alone.</summary>
    public bool JournalCouldHide => AbsencesBearable < 0;

    /// <summary>How many more members can be absent before that is so.</summary>
    public int AbsencesBearable => _geometry.JournalCopies < _geometry.Members
        ? _geometry.JournalCopies - 1 - (_geometry.Members - roster.PresentMembers)
        : _geometry.Members;

    /// <summary>
    /// The survivable row that the fewest groups have, since a rebuild is even only if all rows are used alike; near
    /// the end of the space, the one whose chips have the most room. Otherwise <see cref="NoRow"/>.
    /// </summary>
    public int ChooseRow(Form form)
    {
        Refresh();
        CountGroupsByRow();
        int best = NoRow;
        long bestScore = -1;
        for (int row = 0; row < _geometry.PlacementRows; row++)
        {
            bank.Beat();
            long score = ScoreOf(row);
            if (score > bestScore && SafeFailuresOf(row, form) >= 0)
            {
                best = row;
                bestScore = score;
            }
        }

        return best;
    }

    /// <summary>How many more chips could fail under a group opened now, in the worst row that it could get.</summary>
    public int SafeFailuresOfNewGroups()
    {
        Form form = tables.Target;
        int least = form.Tolerance;
        for (int row = 0; row < _geometry.PlacementRows && !SpareSpaceCoversMissing; row++)
        {
            least = Numbers.Min(least, Numbers.Max(0, SafeFailuresOf(row, form)));
        }

        return least;
    }

    /// <summary>Whether so many members have run out of sound extents that no new group could survive without them.</summary>
    public bool IsWornOut()
    {
        int roomy = 0;
        for (int member = 0; member < _geometry.Members; member++)
        {
            roomy += WillHaveRoom(_chips.ChipOf(member)) ? 1 : 0;
        }

        bool isWornOut = roomy < _geometry.Members - MissingMembers && roomy < _geometry.Devices;
        for (int row = 0; row < _geometry.PlacementRows && isWornOut; row++)
        {
            for (int device = 0; device < _lost.Length; device++)
            {
                _lost[device] = !WillHaveRoom(_chips.HomeOf(row, device));
            }

            isWornOut = !tables.Target.Survives(_lost);
        }

        return isWornOut;
    }

    /// <summary>Picks a chip, or none, for each wanted device of a group; the group is -1 if it is a new one.</summary>
    public void ChooseChips(int group, int row, bool[] wanted, int[] chips)
    {
        Refresh();
        Array.Clear(_excluded, 0, _excluded.Length);
        for (int device = 0; device < chips.Length; device++)
        {
            _excluded[_chips.HomeOf(row, device)] = true;
            if (group >= 0 && CurrentChip(group, device) is >= 0 and var chip)
            {
                _excluded[chip] = true;
            }
        }

        for (int device = 0; device < chips.Length; device++)
        {
            chips[device] = Socket.NoChip;
            if (wanted[device])
            {
                chips[device] = ChooseChip(_chips.HomeOf(row, device), group < 0 ? Socket.NoChip : CurrentChip(group, device));
            }
        }
    }

    /// <summary>Whether a device's extent is missing, damaged, retired, or on a chip that it should leave.</summary>
    public bool IsFlawed(int group, int device)
    {
        int chip = CurrentChip(group, device);
        return chip == Socket.NoChip || tables.Groups.IsDamaged(group, device) || !roster.IsWritableMember(chip)
            || (_extents.RetiredOn(chip) > 0 && _extents.IsRetired(tables.Groups.PlaceOf(group, device)));
    }

    /// <summary>Whether it is flawed, or away from a home that has room for it again.</summary>
    public bool ShouldMove(int group, int device)
    {
        if (IsFlawed(group, device))
        {
            return true;
        }

        if (_geometry.Members == _geometry.Devices)
        {
            return false;
        }

        int home = _chips.HomeOf(tables.Groups.RowOf(group), device);
        return CurrentChip(group, device) != home && roster.IsWritable(home) && _extents.FreeOn(home) >= AmpleFreeExtents;
    }

    /// <summary>Picks the members with the most room and then the least wear; the rest of the array is set to none.</summary>
    /// <param name="chips">Gets the chips.</param>
    /// <param name="isFavoured">The chips to take before any other, or null.</param>
    public int ChooseJournalChips(int[] chips, bool[]? isFavoured = null)
    {
        Array.Clear(_excluded, 0, _excluded.Length);
        int chosen = 0;
        for (int copy = 0; copy < chips.Length; copy++)
        {
            chips[copy] = TakeRoomiest(forJournal: true, isFavoured);
            chosen += chips[copy] == Socket.NoChip ? 0 : 1;
        }

        return chosen;
    }

    private int CurrentChip(int group, int device) => Place.Chip(tables.Groups.PlaceOf(group, device));

    // Format's reserves hold only up to the allowed bad extents. Past that, data must leave the journal the last of the room.
    private int ReserveOn(int chip) => _extents.UnusableOn(chip) > _geometry.BadExtentsAllowed ? JournalReserve : 0;

    private bool HasRoom(int chip) => roster.IsWritableMember(chip) && _extents.FreeOn(chip) > ReserveOn(chip);

    // The extents that are only held are free after the next commit, which comes before any group is opened.
    private bool WillHaveRoom(int chip) =>
        roster.IsWritableMember(chip) && _extents.FreeOn(chip) + _extents.TakenOn(chip) - _extents.UsedOn(chip) > ReserveOn(chip);

    private bool HasRoomForJournal(int chip) => roster.IsWritableMember(chip) && _extents.FreeOn(chip) > 0;

    private int ChooseChip(int home, int current)
    {
        if (HasRoom(home))
        {
            return home;
        }

        if (current != Socket.NoChip && HasRoom(current))
        {
            return current;
        }

        // Standing in for a missing home beyond the spare space would use up room that the capacity counts on.
        return roster.IsWritable(home) || _spareSpace.Covers(home) ? TakeRoomiest(forJournal: false) : Socket.NoChip;
    }

    private int TakeRoomiest(bool forJournal, bool[]? isFavoured = null)
    {
        bank.Beat();
        int best = Socket.NoChip;
        long bestScore = long.MinValue;
        for (int member = 0; member < _geometry.Members; member++)
        {
            int chip = _chips.ChipOf(member);
            long score = ((long)_extents.FreeOn(chip) << 40) - _extents.TotalErasesOn(chip);
            score += isFavoured != null && isFavoured[chip] ? 1L << 60 : 0;
            if (!_excluded[chip] && score > bestScore && (forJournal ? HasRoomForJournal(chip) : HasRoom(chip)))
            {
                best = chip;
                bestScore = score;
            }
        }

        if (best != Socket.NoChip)
        {
            _excluded[best] = true;
        }

        return best;
    }

    private void CountGroupsByRow()
    {
        Array.Clear(_groupsOfRow, 0, _groupsOfRow.Length);
        for (int group = 0; group < tables.Groups.Entries && _groupsOfRow.Length > 1; group++)
        {
            if (tables.Groups.IsUsed(group))
            {
                _groupsOfRow[tables.Groups.RowOf(group)]++;
            }
        }
    }

    private long ScoreOf(int row)
    {
        int least = _extents.PerChip;
        int sum = 0;
        for (int device = 0; device < _geometry.Devices; device++)
        {
            int chip = _chips.HomeOf(row, device);
            if (roster.IsWritable(chip))
            {
                least = Numbers.Min(least, _extents.FreeOn(chip));
                sum += _extents.FreeOn(chip);
            }
        }

        // In order of weight: room on the fullest chip up to what is ample, few groups on the row, and room in all.
        long room = Numbers.Max(0, Numbers.Min(least, AmpleFreeExtents));
        return (room << 56) + ((long)(tables.Groups.Entries - _groupsOfRow[row]) << 28) + Numbers.Max(0, sum);
    }

    private int SafeFailuresOf(int row, Form form)
    {
        Array.Clear(_lost, 0, _lost.Length);
        if (_geometry.Members - _writableMembers <= _geometry.SpareSpaceChips)
        {
            return form.SafeFailures(_lost);
        }

        // Spare space is of use only on a member that the row leaves free, and each of those stands in for one home.
        int standIns = _writableMembers;
        for (int device = 0; device < _lost.Length; device++)
        {
            _lost[device] = !roster.IsWritable(_chips.HomeOf(row, device));
            standIns -= _lost[device] ? 0 : 1;
        }

        for (int device = 0; device < _lost.Length && standIns > 0; device++)
        {
            if (_lost[device] && _spareSpace.Covers(_chips.HomeOf(row, device)))
            {
                _lost[device] = false;
                standIns--;
            }
        }

        return form.SafeFailures(_lost);
    }

    private void Refresh()
    {
        if (_generation == bank.Generation)
        {
            return;
        }

        _generation = bank.Generation;
        _writableMembers = roster.WritableMembers;
        _spareSpace.Assign(_geometry.Members - _writableMembers);
        _isWritable = false;
        for (int row = 0; row < _geometry.PlacementRows && !_isWritable; row++)
        {
            _isWritable = SafeFailuresOf(row, tables.Target) >= 0;
        }

        _isWritable &= !JournalCouldHide;
        _canRepair = _isWritable;
        for (int row = 0; row < _geometry.PlacementRows && !_canRepair && !JournalCouldHide; row++)
        {
            for (int device = 0; device < _lost.Length; device++)
            {
                _lost[device] = roster.SocketOf(_chips.HomeOf(row, device)) is not { IsSetAside: false };
            }

            _canRepair = tables.Target.Survives(_lost);
        }
    }
}
