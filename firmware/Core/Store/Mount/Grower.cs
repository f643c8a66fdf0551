using XorPod.Core.Chips;
using XorPod.Core.Health;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>
/// Gives an array its new dimensions: copies its tables into larger ones, labels the new chips, and writes a whole new journal.
/// No group is touched, and the old journal stays the array's until the last segment of the new one counts.
/// </summary>
internal sealed class Grower(Enclosure enclosure, Growth growth)
{
    private readonly FormatPlan _plan = growth.Plan;
    private readonly Socket[] _sockets = enclosure.Bank.Sockets;
    private readonly bool[] _wasMember = new bool[growth.Geometry.ChipEntries];
    private ArrayTables _tables = null!;
    private Roster _roster = null!;

    /// <summary>The chip that each member was, and the extents that each chip had.</summary>
    private int[] _earlierMembers = null!;
    private int _earlierExtents;

    /// <summary>Whatever this answers, the array must be mounted afresh.</summary>
    public Outcome Write()
    {
        TakeTables();
        MatchChips();
        Outcome outcome = AppointMembers();
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        RenumberRetired();
        _tables.Events.Add(EventKind.GrowthStarted, EventLog.NoSocket, _plan.Members.Length, _earlierMembers.Length);
        if (_tables.Former == null)
        {
            _tables.Events.Add(EventKind.GrowthFinished, EventLog.NoSocket, _plan.Members.Length);
        }

        return new MountedArray(enclosure, _tables, _roster).CommitGrowth(growth.LastSegment, _wasMember);
    }

    private void TakeTables()
    {
        ArrayTables before = growth.Before!;
        growth.Before = null;
        growth.Geometry.GrownAtSegment = growth.LastSegment.Number + growth.Shape.SliceCount;
        Image image = NewImage(before);
        _tables = new ArrayTables(before.ArrayId, image, growth.Shape, growth.Geometry, _plan.Layout, before.Lineage, enclosure.Clock);
        _tables.Chips.WritePlacement(_plan.Placement);
        new TableTransfer(enclosure.Bank, before, _tables).Run();
        MarkRivals(before);
        _tables.Service.NoteWiderGroups(before.Geometry.Devices);

        _earlierExtents = before.Extents.PerChip;
        _earlierMembers = new int[before.Geometry.Members];
        for (int member = 0; member < _earlierMembers.Length; member++)
        {
            _earlierMembers[member] = before.Chips.ChipOf(member);
            _wasMember[_earlierMembers[member]] = true;
        }
    }

    // Replaced chips that could stand alone are no set of the new layout, so only marks can still warn of them.
    private void MarkRivals(ArrayTables before)
    {
        var stays = new bool[before.Chips.Entries];
        foreach (int number in _plan.Members)
        {
            if (_sockets[number].Chip != Socket.NoChip)
            {
                stays[_sockets[number].Chip] = true;
            }
        }

        bool haveRivals = growth.Former != null && Absentees.CouldStandAlone(before, stays);
        for (int chip = 0; chip < stays.Length; chip++)
        {
            if (stays[chip] || (haveRivals && before.Chips.RoleOf(chip) == ChipRole.Retired))
            {
                _tables.Chips.Mark(chip, ChipMark.HadFormerLayout, isSet: !stays[chip]);
            }
        }
    }

    private Image NewImage(ArrayTables before)
    {
        var image = new Image(growth.Shape);
        for (int word = 0; word < Settings.Words; word++)
        {
            image.Set(word, before.Image.Get(word));
        }

        growth.Geometry.Write(image);
        StoredName.Write(image, StoredName.Read(before.Image));
        var layouts = new StoredLayout(image);
        layouts.Write(_plan.Layout);
        var settings = new Settings(image);
        if (growth.Former != null)
        {
            layouts.Write(growth.Former);
            settings[Setting.GrowthGroups] = Numbers.Max(1, before.Groups.InUse);
        }

        settings[Setting.Tolerance] = settings[Setting.TargetTolerance] = _plan.Tolerance;
        settings[Setting.SizeBlocks] = growth.Forecast.SizeBlocks;
        settings[Setting.SizeIsFixed] = _plan.SizeBlocks > 0 ? 1 : 0;
        settings[Setting.AlarmBlocks] = 0;
        return image;
    }

    private void MatchChips()
    {
        _roster = new Roster(enclosure.Bank, _tables);
        foreach (Socket socket in _sockets)
        {
            if (socket.Chip == Socket.NoChip)
            {
                continue;
            }

            if (socket.Device is { } device && _roster.Fits(device.Part))
            {
                _roster.Match(socket);
                AddExtents(socket, device);
                continue;
            }

            // A spare that is too small for the grown array is forgotten.
            if (_tables.Chips.RoleOf(socket.Chip) == ChipRole.Spare)
            {
                _tables.Chips.Set(socket.Chip, ChipField.Serial, 0);
                _tables.Chips.Set(socket.Chip, ChipField.Role, (int)ChipRole.None);
            }

            socket.Chip = Socket.NoChip;
        }
    }

    private void AddExtents(Socket socket, IChip device)
    {
        int extentBytes = socket.Label.ExtentBytes;
        for (int extent = _earlierExtents; extent < _tables.Extents.PerChip; extent++)
        {
            enclosure.Bank.Beat();
            _tables.Extents.Reset(socket.Chip, extent, Labeller.IsMarkedBad(device, extent * extentBytes, extentBytes));
        }

        _tables.Extents.Tally(socket.Chip);
    }

    private Outcome AppointMembers()
    {
        var labeller = new Labeller(enclosure, _tables, _roster);
        for (int member = 0, entry = 0; member < _plan.Members.Length; member++)
        {
            Socket socket = _sockets[_plan.Members[member]];
            if (socket.Chip == Socket.NoChip)
            {
                while (entry < _tables.Chips.Entries && _tables.Chips.RoleOf(entry) != ChipRole.None)
                {
                    entry++;
                }

                new Wiper(enclosure).Wipe([socket], keepsNames: true);
                if (!enclosure.ProvesSize(socket) || !labeller.Enrol(socket, entry, enclosure.NewId()))
                {
                    return enclosure.Refuse(Outcome.UnsuitableChip, socket.Number);
                }
            }

            _tables.Chips.Appoint(member, socket.Chip);
            if (!_wasMember[socket.Chip])
            {
                _tables.Service.NoteJoining(socket.Chip);
            }
        }

        return Outcome.Done;
    }

    private void RenumberRetired()
    {
        ChipTable chips = _tables.Chips;
        for (int chip = 0; chip < chips.Entries; chip++)
        {
            if (chips.RoleOf(chip) == ChipRole.Retired && chips.LastMemberOf(chip) is var member && member < _earlierMembers.Length)
            {
                chips.RetireFrom(chip, chips.MemberOf(_earlierMembers[member]));
            }
        }
    }
}
