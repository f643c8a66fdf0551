using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>Puts what the present chips hold into the winner's past, so that it stays recognised for as long as it is on them.</summary>
internal static class Adoption
{
    /// <param name="bank">The sockets, matched with the winner's tables.</param>
    /// <param name="finder">The history of each.</param>
    /// <param name="winner">The history that is being mounted.</param>
    /// <param name="overrules">Whether the host has chosen it over all the others.</param>
    public static void Apply(SocketBank bank, HistoryFinder finder, History winner, bool overrules)
    {
        SessionList sessions = winner.Lineage.Sessions;
        sessions.ForgetSeen();
        for (History? other = finder.Newest; other != null && overrules; other = other.Next)
        {
            if (other != winner && other.Lineage.Session != 0)
            {
                winner.Lineage.Overrule(other.Lineage);
            }
        }

        foreach (Socket socket in bank.Sockets)
        {
            if ((overrules || !socket.IsSetAside) && finder.Settled[socket.Number] is { ShowsPast: true } settled)
            {
                Lineage theirs = settled.Lineage;
                Keep(sessions, socket, sessions.Include(theirs.Session, theirs.Last.Count, theirs.Serial, theirs.Last.Session));
            }
        }

        // A header or an unfinished segment adds no session of its own. One that the first pass has added may be theirs.
        foreach (Socket socket in bank.Sockets)
        {
            if (socket.IsSetAside && !overrules)
            {
                continue;
            }

            if (finder.Settled[socket.Number] is { Kind: HistoryKind.Trace } trace)
            {
                Keep(sessions, socket, sessions.Find(trace.Lineage.Session));
            }

            // With the slice of an unfinished segment, a chip is one of the copies that its first commit had to reach.
            if (finder.Unfinished[socket.Number] is { } unfinished && sessions.Find(unfinished.Lineage.Session) != SessionList.None)
            {
                int serial = unfinished.Serial - (unfinished.Transactions == 0 ? 1 : 0);
                sessions.Include(unfinished.Lineage.Session, unfinished.Lineage.Last.Count, serial, 0);
            }
        }
    }

    private static void Keep(SessionList sessions, Socket socket, int index)
    {
        if (index != SessionList.None)
        {
            sessions.Flag(index, SessionList.WasSeen);
            sessions.Pin(socket.Chip, index);
        }
    }
}
