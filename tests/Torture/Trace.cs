using XorPod.Core;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Mount;
using XorPod.Core.Store.Tables;

namespace XorPod.Torture;

/// <summary>The story of a replayed run, for whoever has to find out why it failed.</summary>
internal static class Trace
{
    public static bool IsOn { get; set; }

    public static void Line(Rig rig, string text)
    {
        if (IsOn)
        {
            Console.WriteLine($"{rig.Enclosure.Operations,8}  {text}");
        }
    }

    public static void Block(Rig rig, int block)
    {
        ArrayTables tables = rig.Pod.Mounted!.Tables;
        int entry = tables.Map.EntryOf(block);
        int group = tables.Map.GroupOf(entry);
        string places = group < 0 ? "" : PlacesOf(rig.Pod.Mounted, group);
        Line(rig, $"block {block}: entry {entry}, group {group}, on socket/extent {places}");
    }

    /// <summary>Where the room has gone: each group's live blocks and extents, and each chip's free and retired ones.</summary>
    public static void Room(Rig rig)
    {
        if (!IsOn || rig.Pod.Mounted is not { Tables: var tables } array)
        {
            return;
        }

        GroupTable groups = tables.Groups;
        Line(rig, $"{groups.InUse} groups of {tables.Geometry.GroupLimit}, with room for {tables.Target.BlocksPerGroup} blocks each");
        foreach (int group in Enumerable.Range(0, groups.Entries).Where(groups.IsUsed))
        {
            Line(rig, $"group {group}: {groups.LiveOf(group)} live, {groups.ConditionOf(group)}, on {PlacesOf(array, group)}");
        }

        IEnumerable<string> chips = Enumerable.Range(0, tables.Chips.Entries).Where(chip => array.Roster.SocketOf(chip) != null)
            .Select(chip => $"{array.Roster.SocketOf(chip)!.Number}:{tables.Extents.FreeOn(chip)}/{tables.Extents.RetiredOn(chip)}");
        Line(rig, $"free/retired of {tables.Extents.PerChip}, {tables.Geometry.BadExtentsAllowed} allowed: {string.Join(' ', chips)}");
    }

    /// <summary>The history that each chip was last left in, as a mount finds it.</summary>
    public static void Histories(Rig rig)
    {
        if (!IsOn)
        {
            return;
        }

        Core.Store.Media.Enclosure copy = rig.Fork(1).Pod.Enclosure;
        var sightings = new SegmentSightings(copy.Bank);
        Array.ForEach(copy.Bank.Sockets, socket => copy.Bank.Identify(socket, sightings));
        foreach (IGrouping<int, Socket> array in copy.Bank.Sockets.GroupBy(socket => socket.Label.ArrayId).Where(array => array.Key != 0))
        {
            var finder = new HistoryFinder(copy.Bank, new SegmentReader(copy, sightings, array.Key));
            array.ToList().ForEach(socket => finder.Examine(socket, segmentsOnly: false));
            for (History? history = finder.Newest; history != null; history = history.Next)
            {
                Lineage lineage = history.Lineage;
                IEnumerable<int> sockets = array.Select(socket => socket.Number)
                    .Where(socket => finder.Settled[socket] == history || finder.Unfinished[socket] == history);
                Line(rig, $"    {history.Kind} {history.Serial} of session {lineage.Session:X8}, last change {lineage.Last.Session:X8}"
                    + $" at {lineage.Last.Count}, in {string.Join(' ', sockets)}");
            }
        }
    }

    /// <summary>Every extent header on the chips, read behind the firmware's back.</summary>
    public static void Headers(Rig rig)
    {
        for (int socket = 0; socket < rig.Enclosure.SocketCount && IsOn; socket++)
        {
            var header = new ExtentHeader(new Board.NativeChecksum());
            byte[] bytes = rig.Enclosure.ChipIn(socket) is null ? [] : rig.Enclosure.Dump(socket);
            var found = new List<string>();
            for (int address = 0; address < bytes.Length; address += LabelScanner.SmallestExtentBytes)
            {
                bytes.AsSpan(address, ExtentHeader.SizeBytes).CopyTo(header.Buffer);
                if (header.IsValidAt(address))
                {
                    header.Reveal();
                    found.Add($"{address / header[HeaderField.ExtentBytes]}:{header.Kind.ToString()[0]}{header[HeaderField.Stamp]}");
                }
            }

            SocketStatus status = rig.Pod.Socket(socket);
            Line(rig, $"socket {socket} {status.State} (member {status.Member}, {status.BadExtents} bad): {string.Join(' ', found)}");
        }
    }

    private static string PlacesOf(MountedArray array, int group)
    {
        GroupTable groups = array.Tables.Groups;
        string Device(int device) =>
            groups.PlaceOf(group, device) is var place && array.Roster.SocketAt(place) is { } socket
                ? $"{socket.Number}/{Place.Extent(place)}{(groups.IsDamaged(group, device) ? "!" : "")}"
                : "-";

        return string.Join(' ', Enumerable.Range(0, array.Tables.Geometry.Devices).Select(Device));
    }
}
