using XorPod.Core;
using XorPod.Core.Store.Mount;
using XorPod.Core.Store.Tables;

namespace XorPod.Client.Recovery;

/// <summary>An array mounted from its dumps by the firmware's own store, with each dump in a socket of its own.</summary>
internal sealed class DumpedArray
{
    private readonly IReadOnlyList<(string Name, Dump Dump)> _dumps;
    private readonly DumpChip[] _chips;
    private readonly int[][] _copies;
    private readonly Pod _pod;
    private readonly MountedArray _array;
    private readonly byte[] _slot = new byte[Core.Store.Media.Slot.SizeBytes];

    private DumpedArray(IReadOnlyList<(string Name, Dump Dump)> dumps, DumpChip[] chips, Pod pod)
    {
        (_dumps, _chips, _pod, _array) = (dumps, chips, pod, pod.Mounted!);
        ILookup<(int, int), int> socketsOfChip = dumps.Index().ToLookup(entry => entry.Item.Dump.Identity, entry => entry.Index);
        _copies = [.. dumps.Select(entry => socketsOfChip[entry.Dump.Identity].ToArray())];
    }

    /// <summary>A controller would not have mounted these chips, since the missing ones may know of later writes.</summary>
    public bool MayBeOutdated { get; private init; }

    public int SizeBlocks => _pod.SizeBlocks;

    public int Members => _array.Tables.Geometry.Members;

    /// <summary>Where the members that have no dump were last seen.</summary>
    public IEnumerable<int> MissingSockets =>
        Enumerable.Range(0, Members).Select(_array.Tables.Chips.ChipOf).Where(chip => _array.Roster.SocketOf(chip) is null)
            .Select(chip => _array.Tables.Chips.Get(chip, ChipField.Socket)).Order();

    public IEnumerable<FileReport> Files => _dumps.Select((entry, socket) => ReportOf(entry.Name, entry.Dump, _pod.Socket(socket)));

    /// <summary>Null if no whole copy of the block map is among the dumps.</summary>
    public static DumpedArray? Mount(IReadOnlyList<(string Name, Dump Dump)> dumps)
    {
        DumpChip[] chips = [.. dumps.Select(entry => entry.Dump.AsChip())];
        var pod = new Pod(new DumpBench(chips).Hardware);
        bool isCurrent = pod.Mount() == Outcome.Done;
        return isCurrent || pod.Mount(salvage: true) == Outcome.Done
            ? new DumpedArray(dumps, chips, pod) { MayBeOutdated = !isCurrent }
            : null;
    }

    /// <summary>The blocks that hold data, in rising order.</summary>
    public IEnumerable<int> UsedBlocks()
    {
        BlockMap map = _array.Tables.Map;
        for (int block = map.NextUsed(0, SizeBlocks); block < SizeBlocks; block = map.NextUsed(block + 1, SizeBlocks))
        {
            yield return block;
        }
    }

    /// <returns>False if the block is lost.</returns>
    public bool Read(int block, byte[] buffer) =>
        _pod.Read(block, buffer, 0) == Outcome.Done || (ChooseCopiesFor(block) && _pod.Read(block, buffer, 0) == Outcome.Done);

    /// <summary>
    /// The store reads one dump of each chip. An older dump, or one with read errors, can be right where the other is
    /// not, so this finds for each device of the block's band a dump whose slots pass the store's check.
    /// </summary>
    /// <returns>Whether there was any choice.</returns>
    private bool ChooseCopiesFor(int block)
    {
        (BlockMap map, Geometry geometry) = (_array.Tables.Map, _array.Tables.Geometry);
        int entry = map.EntryOf(block);
        (int group, int band) = (map.GroupOf(entry), map.PositionOf(entry) / geometry.Cells);
        bool hadChoice = false;
        for (int device = 0; device < geometry.Devices && group >= 0; device++)
        {
            if (_array.Roster.SocketAt(_array.Tables.Groups.PlaceOf(group, device)) is { Number: int socket } && _copies[socket].Length > 1)
            {
                int firstPosition = (band * geometry.Cells) + (device * geometry.Rows);
                _chips[socket].StandIn = _copies[socket].Select(copy => _chips[copy]).MaxBy(copy =>
                {
                    _chips[socket].StandIn = copy;
                    return Enumerable.Range(firstPosition, geometry.Rows)
                        .Count(position => _array.Reader.ReadDirectly(group, position, _slot));
                });
                hadChoice = true;
            }
        }

        return hadChoice;
    }

    private FileReport ReportOf(string name, Dump dump, SocketStatus status) => new(
        name,
        status.State switch
        {
            SocketState.Duplicate => FileState.Duplicate,
            SocketState.Spare => FileState.Spare,
            SocketState.Stale => FileState.Stale,
            _ => dump.Extents < _array.Tables.Geometry.ExtentsPerChip ? FileState.Truncated : FileState.Member,
        },
        status.Member >= 0 ? status.Member : null,
        dump.ArrayId);
}
