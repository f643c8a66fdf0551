using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>
/// Finds the history that each chip was last left in. Only a chip's newest writing matters: whoever wrote that had already held
/// the chip's earlier contents against its own.
/// </summary>
internal sealed class HistoryFinder(SocketBank bank, SegmentReader reader)
{
    /// <summary>For each socket, the history of its chip's newest segment that counts, or else of its newest header.</summary>
    public readonly History?[] Settled = new History?[bank.Sockets.Length];

    /// <summary>For each socket, an unfinished segment that is newer than that.</summary>
    public readonly History?[] Unfinished = new History?[bank.Sockets.Length];

    /// <summary>The start of the list of them all.</summary>
    public History? Newest;

    /// <param name="socket">A socket with a chip of the array.</param>
    /// <param name="segmentsOnly">Pass over all that cannot be replayed, as when salvaging.</param>
    public void Examine(Socket socket, bool segmentsOnly)
    {
        SegmentSightings sightings = reader.Sightings;
        int traceStamp = segmentsOnly ? 0 : socket.Label.TraceStamp;
        int sighting = sightings.NewestOn(socket, SegmentSightings.None);
        while (sighting != SegmentSightings.None && sightings.SerialOf(sighting) >= traceStamp)
        {
            History history = Find(sightings.IdOf(sighting)) ?? Scan(sighting);
            if (history.Kind == HistoryKind.Counts || (history.Kind == HistoryKind.Damaged && !segmentsOnly))
            {
                Settled[socket.Number] = Add(history);
                return;
            }

            if (history.Kind == HistoryKind.Unfinished && !segmentsOnly)
            {
                Unfinished[socket.Number] ??= Add(history);
            }

            sighting = sightings.NewestOn(socket, sighting);
        }

        if (traceStamp > 0 && ReadTrace(socket) is { } trace)
        {
            Settled[socket.Number] = Add(trace);
        }
    }

    /// <summary>The history of a chip's newest segment that counts, whatever was written to the chip after it.</summary>
    public History? LastSegmentOn(Socket socket)
    {
        SegmentSightings sightings = reader.Sightings;
        int sighting = SegmentSightings.None;
        while ((sighting = sightings.NewestOn(socket, sighting)) != SegmentSightings.None)
        {
            if ((Find(sightings.IdOf(sighting)) ?? Scan(sighting)) is { Kind: HistoryKind.Counts } history)
            {
                return history;
            }
        }

        return null;
    }

    /// <returns>The history, or its like if the list has one.</returns>
    public History Add(History history)
    {
        History? before = null;
        for (History? other = Newest; other != null && other.Serial >= history.Serial; other = other.Next)
        {
            if (other == history || (other.Kind == HistoryKind.Trace && history.Kind == HistoryKind.Trace && other.Serial == history.Serial
                && other.Lineage.Session == history.Lineage.Session && other.Lineage.Last.Count == history.Lineage.Last.Count))
            {
                return other;
            }

            before = other;
        }

        if (before == null)
        {
            history.Next = Newest;
            Newest = history;
        }
        else
        {
            history.Next = before.Next;
            before.Next = history;
        }

        return history;
    }

    private History? Find(int segmentId)
    {
        History? history = Newest;
        while (history != null && (history.SegmentId != segmentId || history.Kind == HistoryKind.Trace))
        {
            history = history.Next;
        }

        return history;
    }

    private History? ReadTrace(Socket socket)
    {
        if (!bank.ReadHeader(socket, socket.Label.TraceAddress))
        {
            return null;
        }

        ExtentHeader header = bank.Header;
        var lineage = new Lineage { Serial = header[HeaderField.Stamp], Session = header[HeaderField.Session] };
        lineage.Last.ReadFrom(header);
        return new History(lineage) { Kind = HistoryKind.Trace, Version = header[HeaderField.Version] };
    }

    private History Scan(int sighting)
    {
        SegmentSightings sightings = reader.Sightings;
        var lineage = new Lineage { Serial = sightings.SerialOf(sighting) };
        var history = new History(lineage) { SegmentId = sightings.IdOf(sighting) };
        if (reader.Select(history.SegmentId))
        {
            history.Version = reader.Version;
            history.Number = bank.Header[HeaderField.Number];
            history.ShowsPast = history.Version == ExtentHeader.FirstVersion ? BeginAsOrigin(history) : reader.ReadPreface(lineage);
            history.Kind = ReadCommits(history, sightings.DoubtedEndOf(sighting));
        }

        // Nothing is stamped with a segment's serial number until that segment counts.
        if (history.Kind is HistoryKind.Nothing or HistoryKind.Unfinished && IsStampedWith(history))
        {
            history.Kind = HistoryKind.Damaged;
        }

        return history;
    }

    // The first version recorded no lineage, so each of its segments stands for a session of its own.
    private static bool BeginAsOrigin(History history)
    {
        Lineage lineage = history.Lineage;
        lineage.Session = lineage.OriginId = history.SegmentId;
        lineage.OriginSerial = lineage.Serial;
        lineage.OriginNumber = history.Number;
        lineage.Reach(lineage.Serial);
        return true;
    }

    private HistoryKind ReadCommits(History history, int doubtedEnd)
    {
        bool isDamaged = false;
        int offset = history.LastCommitEnd = reader.FirstOffset;
        while (offset != 0 && offset != doubtedEnd)
        {
            if (!reader.ReadRecord(offset))
            {
                isDamaged |= reader.WasDrownedOut && offset < reader.FirstOffset + reader.Shape.RecordBytes;
                offset = reader.FindRecordAfter(offset);
                isDamaged |= offset != 0;
                continue;
            }

            offset += reader.Record.StoredBytes;
            if (reader.Record.EndsTransaction)
            {
                history.Transactions++;
                history.LastCommitStart = history.LastCommitEnd;
                history.LastCommitEnd = offset;
                if (history.ShowsPast)
                {
                    history.Lineage.NoteCommit(reader.Record.HostBlocks, doubtfulSerial: history.Serial);
                }
            }
        }

        if (isDamaged || (history.Transactions > 1 && !history.ShowsPast))
        {
            return HistoryKind.Damaged;
        }

        if (history.Transactions > 1)
        {
            return HistoryKind.Counts;
        }

        return history.ShowsPast && history.Version != ExtentHeader.FirstVersion ? HistoryKind.Unfinished : HistoryKind.Nothing;
    }

    private bool IsStampedWith(History history)
    {
        foreach (Socket socket in bank.Sockets)
        {
            // Another branch may have reached the same serial number.
            if (socket.Label.ArrayId == reader.ArrayId && socket.Label.TraceStamp == history.Serial && ReadTrace(socket) is { } trace
                && (trace.Version == ExtentHeader.FirstVersion || !history.ShowsPast || trace.Lineage.Session == history.Lineage.Session))
            {
                return true;
            }
        }

        return false;
    }
}
