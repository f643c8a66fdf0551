using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>Holds chips that have turned up against the mounted history, before anything is written to them.</summary>
internal static class Arrivals
{
    public static Arrival Judge(Enclosure enclosure, ArrayTables tables)
    {
        SocketBank bank = enclosure.Bank;
        var sightings = new SegmentSightings(bank);
        var reader = new SegmentReader(enclosure, sightings, tables.ArrayId);
        var finder = new HistoryFinder(bank, reader);
        Arrival worst = Arrival.None;
        foreach (Socket socket in bank.Sockets)
        {
            if (!socket.IsJudged && socket.Label.ArrayId == tables.ArrayId)
            {
                bank.Identify(socket, sightings);
            }
        }

        foreach (Socket socket in bank.Sockets)
        {
            if (!socket.IsJudged)
            {
                socket.IsJudged = true;
                worst = Worse(worst, Examine(socket, tables.ArrayId, finder));
            }
        }

        var ancestry = new Ancestry(bank, reader, finder);
        var mounted = new History(tables.Lineage) { Kind = HistoryKind.Counts, ShowsPast = true, Version = ExtentHeader.FormatVersion };
        bool hasAllMembers = finder.Newest == null || new Roster(bank, tables).FindMissingSockets().Length == 0;
        for (History? history = finder.Newest; history != null; history = history.Next)
        {
            worst = Worse(worst, Compare(ancestry, mounted, history, hasAllMembers));
        }

        return worst;
    }

    private static Arrival Worse(Arrival one, Arrival other) => one > other ? one : other;

    private static Arrival Examine(Socket socket, int arrayId, HistoryFinder finder)
    {
        if (socket.Contents == SocketContents.NewerFormat)
        {
            return socket.NewerArrayId == arrayId ? Arrival.Newer : Arrival.OtherArray;
        }

        if (socket.Label.ArrayId != arrayId)
        {
            return socket.Label.ArrayId == 0 ? Arrival.None : Arrival.OtherArray;
        }

        finder.Examine(socket, segmentsOnly: false);
        return Arrival.Past;
    }

    private static Arrival Compare(Ancestry ancestry, History mounted, History history, bool hasAllMembers)
    {
        Lineage lineage = mounted.Lineage;
        if (history.Lineage.Features != 0)
        {
            return Arrival.Newer;
        }

        // A chip that left during a commit of this very session may hold more of it than was acknowledged.
        if (history.Lineage.Session == lineage.Session)
        {
            return Arrival.Past;
        }

        // Where the other side has changed nothing since version 1, only its tables could tell, and the heap holds one set.
        if (history.ShowsPast && history.Lineage.Last.Session == 0 && !lineage.HasHeld(history.Lineage.Session, history.Serial))
        {
            return lineage.Last.Session == 0 ? Arrival.Newer : Arrival.Branch;
        }

        if (ancestry.Holds(mounted, history))
        {
            return ancestry.Descends(mounted, history) ? Arrival.Past : Arrival.Branch;
        }

        // With every member present, a header that no journal explains is a copy's.
        bool mayBeNewer = history.ShowsPast ? ancestry.Holds(history, mounted) : history.Kind != HistoryKind.Trace || !hasAllMembers;
        return mayBeNewer ? Arrival.Newer : Arrival.Branch;
    }
}
