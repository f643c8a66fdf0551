using XorPod.Core.Chips;
using XorPod.Core.Health;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>Makes a new array. It exists from the moment that the last segment of its first journal counts.</summary>
internal sealed class Formatter(Enclosure enclosure, FormatPlan plan, int oldArrayId)
{
    private readonly bool[] _isTaken = new bool[enclosure.Bank.Sockets.Length];
    private Socket[] _sockets = null!;
    private Geometry _geometry = null!;
    private JournalShape _shape = null!;

    /// <summary>Finds every reason to refuse, and leaves the chips' contents as they were.</summary>
    public Outcome Check(bool arrayExists)
    {
        if (arrayExists && !plan.Overwrite)
        {
            return Outcome.ArrayExists;
        }

        if (plan.Members.Length < plan.Layout.Low.DeviceCount)
        {
            return Outcome.TooFewChips;
        }

        Outcome outcome = PlanRules.Hold(plan, _isTaken.Length) ? CheckChips() : Outcome.Invalid;
        if (outcome == Outcome.Done)
        {
            outcome = ChooseGeometry();
        }

        return outcome == Outcome.Done ? ProveSizes() : outcome;
    }

    public Outcome Write()
    {
        var image = new Image(_shape);
        int seed = plan.Seed ^ enclosure.Hardware.Entropy ^ _sockets[0].Label.ArrayId;
        var tables = new ArrayTables(Numbers.Id(seed, 1), image, _shape, _geometry, plan.Layout, new Lineage(), enclosure.Clock);
        FillTables(tables);
        OutrankEarlierArrays(tables.Strangers);
        foreach (Socket socket in enclosure.Bank.Sockets)
        {
            socket.Chip = Socket.NoChip;
        }

        var roster = new Roster(enclosure.Bank, tables);
        var labeller = new Labeller(enclosure, tables, roster);

        // A header that was left on each chip of an old array could bring back a long outdated state of it.
        new Wiper(enclosure).Wipe(SocketsToWipe(), keepsNames: !plan.Overwrite);
        for (int chip = 0; chip < _sockets.Length; chip++)
        {
            if (!labeller.Enrol(_sockets[chip], chip, Numbers.Id(seed, chip + 2)))
            {
                return enclosure.Refuse(Outcome.UnsuitableChip, _sockets[chip].Number);
            }

            if (chip < _geometry.Members)
            {
                tables.Chips.Appoint(chip, chip);
            }
        }

        tables.Events.Add(EventKind.Formatted, EventLog.NoSocket, plan.Tolerance, _geometry.Members);
        tables.Lineage.Begin(enclosure.NewId());
        return new MountedArray(enclosure, tables, roster).CommitFormat();
    }

    private Outcome CheckChips()
    {
        _sockets = new Socket[plan.Members.Length + plan.Spares.Length];
        for (int chip = 0; chip < _sockets.Length; chip++)
        {
            int number = chip < plan.Members.Length ? plan.Members[chip] : plan.Spares[chip - plan.Members.Length];
            if (number < 0 || number >= _isTaken.Length || _isTaken[number])
            {
                return Outcome.Invalid;
            }

            _isTaken[number] = true;
            Socket socket = _sockets[chip] = enclosure.Bank.Sockets[number];
            enclosure.Bank.Identify(socket);
            bool holdsData = socket.Contents is SocketContents.OtherData or SocketContents.NewerFormat || socket.Label.GroupStamp > 0;
            Outcome outcome = socket.Device == null ? Outcome.TooFewChips
                : socket.Label.Verdict == BurnInVerdict.Bad ? Outcome.UnsuitableChip
                : holdsData && !plan.Overwrite ? Outcome.ForeignChip
                : Outcome.Done;
            if (outcome != Outcome.Done)
            {
                return enclosure.Refuse(outcome, number);
            }
        }

        return Outcome.Done;
    }

    // Chips of those that are away or left alone must not take the new array's place later. A mere spare shows as blank,
    // so nobody has been asked about its array.
    private void OutrankEarlierArrays(Strangers strangers)
    {
        foreach (Socket socket in enclosure.Bank.Sockets)
        {
            if (socket.Label.ArrayId != 0 && socket.Label.GroupStamp > 0)
            {
                strangers.Add(socket.Label.ArrayId, Strangers.FormatRank);
            }
        }
    }

    /// <summary>The new array's chips, and whatever else there is of the array that it overwrites.</summary>
    private Socket?[] SocketsToWipe()
    {
        var sockets = new Socket?[_isTaken.Length];
        foreach (Socket socket in enclosure.Bank.Sockets)
        {
            sockets[socket.Number] = _isTaken[socket.Number] || (oldArrayId != 0 && socket.Label.ArrayId == oldArrayId) ? socket : null;
        }

        return sockets;
    }

    private Outcome ChooseGeometry()
    {
        var parts = new ChipPart[_sockets.Length];
        Socket smallest = _sockets[0];
        int largestExtentBytes = LabelScanner.UsualExtentBytes;
        for (int chip = 0; chip < parts.Length; chip++)
        {
            parts[chip] = _sockets[chip].Device!.Part;

            // The new array's extents are whole erase blocks, whatever the old one's were.
            parts[chip].ReliesOnPartialErase = false;
            largestExtentBytes = Numbers.Max(largestExtentBytes, parts[chip].EraseBytes);
            smallest = parts[chip].SizeBytes < smallest.Device!.Part.SizeBytes ? _sockets[chip] : smallest;
        }

        GeometryPlanner? best = null;
        for (int extentBytes = LabelScanner.SmallestExtentBytes; extentBytes <= largestExtentBytes; extentBytes *= 2)
        {
            var planner = new GeometryPlanner(plan, parts, extentBytes);
            if (planner.Shape != null && (best == null || planner.Geometry.LowCapacityBlocks >= best.Geometry.LowCapacityBlocks))
            {
                best = planner;
            }
        }

        if (best == null)
        {
            // The map of a fixed size takes four bytes for each block, in the heap and in the journal.
            return plan.SizeBlocks > enclosure.Hardware.HeapBytes / 4
                ? enclosure.Refuse(Outcome.HeapTooSmall, 4L * plan.SizeBlocks)
                : enclosure.Refuse(Outcome.UnsuitableChip, smallest.Number);
        }

        _geometry = best.Geometry;
        _shape = best.Shape!;
        int heapBytes = HeapEstimate.Of(_geometry, _shape, plan.Layout, enclosure.Hardware);
        return heapBytes > enclosure.Hardware.HeapBytes ? enclosure.Refuse(Outcome.HeapTooSmall, heapBytes) : CheckBadBlocks();
    }

    private Outcome CheckBadBlocks()
    {
        foreach (Socket socket in _sockets)
        {
            enclosure.Bank.Beat();
            int extentBytes = LabelScanner.ExtentBytesOn(socket.Device!.Part, _geometry.NominalExtentBytes);
            if (Labeller.CountMarkedBad(socket.Device, extentBytes, _geometry.ExtentsPerChip) > _geometry.BadExtentsAllowed)
            {
                return enclosure.Refuse(Outcome.UnsuitableChip, socket.Number);
            }
        }

        return Outcome.Done;
    }

    // This comes last, as it is the one check that may program and erase.
    private Outcome ProveSizes()
    {
        foreach (Socket socket in _sockets)
        {
            if (!enclosure.ProvesSize(socket))
            {
                return enclosure.Refuse(Outcome.UnsuitableChip, socket.Number);
            }
        }

        return Outcome.Done;
    }

    private void FillTables(ArrayTables tables)
    {
        _geometry.Write(tables.Image);
        new StoredLayout(tables.Image).Write(plan.Layout);
        StoredName.Write(tables.Image, plan.Name);
        tables.Chips.WritePlacement(plan.Placement);
        Settings settings = tables.Settings;
        settings[Setting.Tolerance] = settings[Setting.TargetTolerance] = plan.Tolerance;
        settings[Setting.SizeBlocks] = plan.SizeBlocks > 0 ? plan.SizeBlocks : tables.Target.CapacityBlocks;
        settings[Setting.SizeIsFixed] = plan.SizeBlocks > 0 ? 1 : 0;
        settings.WritePolicy(new Policy());
    }
}
