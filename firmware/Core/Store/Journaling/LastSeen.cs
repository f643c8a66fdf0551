using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>
/// A chip's newest header may come from a session whose journal lies on chips that joined later and are away. The older members
/// would then pass for the whole array. The last segment that such a chip got shows how far the array had gone on without them.
/// </summary>
internal sealed class LastSeen(HistoryFinder finder, Ancestry ancestry)
{
    /// <summary>Adds the history of that segment to the finder's, if it has gone on from all of them.</summary>
    public void AddFrom(Socket socket)
    {
        if (finder.Settled[socket.Number] is { Kind: HistoryKind.Trace, Version: ExtentHeader.FormatVersion } trace && !IsExplained(trace)
            && finder.LastSegmentOn(socket) is { Version: ExtentHeader.FormatVersion } last && GoesBeyondAll(last))
        {
            finder.Add(last);
        }
    }

    private bool IsExplained(History trace)
    {
        bool isExplained = false;
        for (History? other = finder.Newest; other != null && !isExplained; other = other.Next)
        {
            isExplained = other.ShowsPast && other.Lineage.Sessions.Find(trace.Lineage.Session) != SessionList.None;
        }

        return isExplained;
    }

    private bool GoesBeyondAll(History history)
    {
        bool any = false;
        for (History? other = finder.Newest; other != null; other = other.Next)
        {
            if (other.Kind != HistoryKind.Counts)
            {
                continue;
            }

            if (!ancestry.Holds(history, other) || ancestry.Descends(other, history))
            {
                return false;
            }

            any = true;
        }

        return any;
    }
}
