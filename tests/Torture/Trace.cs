using XorPod.Core;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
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
        string Device(int device) =>
            tables.Groups.PlaceOf(group, device) is var place && rig.Pod.Mounted.Roster.SocketAt(place) is { } socket
                ? $"{socket.Number}/{Place.Extent(place)}{(tables.Groups.IsDamaged(group, device) ? "!" : "")}"
                : "-";

        string places = string.Join(' ', Enumerable.Range(0, group < 0 ? 0 : tables.Geometry.Devices).Select(Device));
        Line(rig, $"block {block}: entry {entry}, group {group}, on socket/extent {places}");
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
}
