using XorPod.Core.Layouts;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>Finds the array that most of the chips belong to, and loads it. Writes nothing.</summary>
internal sealed class Mounter(Enclosure enclosure, bool salvage)
{
    public MountedArray? Array;

    /// <summary>The array that was found, also if it could not be mounted; otherwise 0.</summary>
    public int ArrayId;

    /// <summary>The bank's count of changes when the chips were scanned.</summary>
    public int Changes;

    private readonly SocketBank _bank = enclosure.Bank;
    private int _newestGroupStamp;
    private bool _isStray;

    public Outcome Mount()
    {
        var sightings = new SegmentSightings(_bank);
        foreach (Socket socket in _bank.Sockets)
        {
            _bank.Identify(socket, sightings);
            socket.Chip = Socket.NoChip;
        }

        Changes = _bank.Changes;
        Outcome outcome = ChooseArray();
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        sightings.KeepOnly(ArrayId);
        try
        {
            var reader = new JournalReader(enclosure, sightings);
            do
            {
                outcome = Load(reader);
            }
            while (outcome == Outcome.Busy);
        }
        catch (BadMetadataException)
        {
            outcome = Outcome.MetadataLost;
        }

        // A stray chip among blank ones is foreign, unless it is a whole array by itself.
        if (outcome == Outcome.Unformatted || (_isStray && (Array == null || !Array.IsWritable)))
        {
            outcome = Outcome.Unformatted;
            Array = null;
            ArrayId = 0;
        }

        for (int number = 0; number < _bank.Sockets.Length && outcome != Outcome.Done; number++)
        {
            _bank.Sockets[number].Chip = Socket.NoChip;
        }

        return outcome;
    }

    private Outcome ChooseArray()
    {
        int mostChips = 0;
        int newer = 0;
        int present = 0;
        foreach (Socket socket in _bank.Sockets)
        {
            present += socket.Contents == SocketContents.Nothing ? 0 : 1;
            newer += socket.Contents == SocketContents.NewerFormat ? 1 : 0;
            int id = socket.Label.ArrayId;
            if (id != 0 && id != ArrayId && _bank.CountChipsOf(id) > mostChips)
            {
                mostChips = _bank.CountChipsOf(id);
                ArrayId = id;
            }
        }

        if (newer > 0 && newer >= mostChips)
        {
            ArrayId = 0;
            return Outcome.NewerFormat;
        }

        foreach (Socket socket in _bank.Sockets)
        {
            _newestGroupStamp = Numbers.Max(_newestGroupStamp, socket.Label.ArrayId == ArrayId ? socket.Label.GroupStamp : 0);
        }

        _isStray = mostChips == 1 && present > 2;
        return ArrayId == 0 ? Outcome.Unformatted : Outcome.Done;
    }

    /// <returns>Busy if the last commit turned out to be torn, so that the load must start again without it.</returns>
    private Outcome Load(JournalReader reader)
    {
        if (!reader.FindHead())
        {
            return _newestGroupStamp == 0 ? Outcome.Unformatted : Outcome.MetadataLost;
        }

        BadMetadataException.Unless(salvage || _newestGroupStamp <= reader.HeadSerial);
        JournalShape shape = reader.Shape;
        if (Image.HeapBytes(shape) > enclosure.Hardware.HeapBytes)
        {
            return enclosure.Refuse(Outcome.HeapTooSmall, Image.HeapBytes(shape));
        }

        var image = new Image(shape);
        reader.ReplayAllButLastCommit(image);
        Geometry geometry = Geometry.Read(image, shape);
        LayoutForms layout = new StoredLayout(image).Read(geometry);
        BadMetadataException.Unless(shape.CommitBytes >= GeometryPlanner.CommitBytes(geometry, layout));
        int heapBytes = HeapEstimate.Of(geometry, shape, layout, enclosure.Hardware);
        if (heapBytes > enclosure.Hardware.HeapBytes)
        {
            return enclosure.Refuse(Outcome.HeapTooSmall, heapBytes);
        }

        var tables = new ArrayTables(ArrayId, image, shape, geometry, layout, enclosure.Clock);
        MarkGroups(tables, ExtentUse.Held);
        if (!reader.ReplayLastCommit(image))
        {
            return Outcome.Busy;
        }

        MarkGroups(tables, ExtentUse.Used);
        CheckChips(tables);
        return Open(new MountedArray(enclosure, tables, new Roster(_bank, tables)), reader);
    }

    private Outcome Open(MountedArray array, JournalReader reader)
    {
        if (!array.Resume(reader) && !salvage)
        {
            return Outcome.TooFewChips;
        }

        Array = array;
        return Outcome.Done;
    }

    private void MarkGroups(ArrayTables tables, ExtentUse use)
    {
        GroupTable groups = tables.Groups;
        groups.InUse = 0;
        for (int group = 0; group < groups.Entries; group++)
        {
            if (!groups.IsUsed(group))
            {
                continue;
            }

            _bank.Beat();
            groups.InUse++;
            Geometry.Within(groups.RowOf(group), 0, tables.Geometry.PlacementRows - 1);
            for (int device = 0; device < tables.Geometry.Devices; device++)
            {
                int place = groups.PlaceOf(group, device);
                if (place != Place.None)
                {
                    BadMetadataException.Unless(tables.Extents.Holds(place) && !tables.Extents.IsUsed(place));
                    tables.Extents.Mark(place, use);
                }
            }
        }
    }

    private void CheckChips(ArrayTables tables)
    {
        Geometry.Within(tables.Settings[Setting.SizeBlocks], 1, tables.Geometry.MapBlocks);
        for (int member = 0; member < tables.Geometry.Members; member++)
        {
            int chip = Geometry.Within(tables.Chips.ChipOf(member), 0, tables.Chips.Entries - 1);
            BadMetadataException.Unless(tables.Chips.RoleOf(chip) == ChipRole.Member);
        }

        BadMetadataException.Unless(tables.Chips.PlacementIsSound());
        for (int chip = 0; chip < tables.Chips.Entries; chip++)
        {
            _bank.Beat();
            tables.Extents.Tally(chip);
        }
    }
}
