using System;
using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Tables;

/// <summary>
/// Where a history comes from, and where the host's changes lie in it. A session runs from one mount to the next, and has a random
/// id, so two histories that part never share a later one. Each segment stores the lineage in its preface, where a single chip
/// can show it without the rest of the journal.
/// </summary>
internal sealed class Lineage
{
    public const int UnknownDistance = -1;

    private const int MaxChips = 768;
    private const int HeadWords = 13;
    private const int FirstOffset = (int)HeaderField.PrefaceEnd + 4;

    /// <summary>An overruled history's own sessions are remembered this far back.</summary>
    private const int OverruledSessions = 12;

    public readonly HostChange Last = new();
    public readonly SessionList Sessions = new();

    /// <summary>The session, and the serial number, of the newest segment that counts.</summary>
    public int Session;
    public int Serial;

    /// <summary>The last segment in format version 1, if the array began in that: its id, serial number and place in the chain.</summary>
    public int OriginId;
    public int OriginSerial;
    public int OriginNumber;

    /// <summary>Each bit is something that a later release has used, and without which the array cannot be understood.</summary>
    public int Features;

    /// <summary>Set by the gate from a host's first write on. It is not stored.</summary>
    public bool IsBeingWritten;

    /// <summary>Starts a session, which the next segment will be the first to carry.</summary>
    public void Begin(int session)
    {
        Session = session;
        Sessions.Include(session, Last.Count, 0, Last.Session);
        Sessions.Prune();
    }

    public void MakeRoomFor(int chips)
    {
        var larger = new byte[Numbers.Min(chips, MaxChips)];
        Array.Copy(Sessions.Chips, larger, Numbers.Min(Sessions.Chips.Length, larger.Length));
        Sessions.Chips = larger;
    }

    /// <summary>Notes that the session has begun a segment.</summary>
    /// <returns>The session's index.</returns>
    public int Reach(int serial) => Sessions.Include(Session, Last.Count, serial, Last.Session);

    /// <param name="hostBlocks">The blocks that the host changed with the commit.</param>
    /// <param name="doubtfulSerial">Its segment if it may be torn, or 0 if it is acknowledged.</param>
    public void NoteCommit(int hostBlocks, int doubtfulSerial)
    {
        if (hostBlocks == 0)
        {
            // A session goes on only once its last commit is on every copy.
            Last.Serial = Last.Session == Session ? 0 : Last.Serial;
            return;
        }

        Last.CountBefore = Last.Count;
        Last.Count += hostBlocks;
        Last.Serial = doubtfulSerial;
        int index = Reach(0);
        Last.Session = Session;
        Sessions.Flag(index, SessionList.HasChanges);
    }

    /// <summary>Whether this history follows a session at least up to a count.</summary>
    public bool Follows(int session, int count) =>
        Sessions.Find(session) is not SessionList.None and var index && count - Sessions.Get(index, SessionField.Count) <= 0;

    /// <summary>Whether this history has held a copy of a session's segment, or of a later one.</summary>
    public bool HasHeld(int session, int serial) =>
        Sessions.Find(session) is not SessionList.None and var index && serial <= Sessions.Get(index, SessionField.Serial);

    /// <summary>
    /// Whether a change is one that this history held a copy of the segment for, and yet lacks. A commit is acknowledged only once
    /// it is on every copy, so that one never was.
    /// </summary>
    public bool ShowsTorn(HostChange change) =>
        change.Serial != 0 && HasHeld(change.Session, change.Serial) && Follows(change.Session, change.CountBefore);

    public bool HasOverruled(int session) =>
        Sessions.Find(session) is not SessionList.None and var index && Sessions.Has(index, SessionList.IsOverruled);

    /// <summary>Takes in another history's own sessions, so that its chips are merely stale from now on.</summary>
    public void Overrule(Lineage other)
    {
        SessionList theirs = other.Sessions;
        for (int index = theirs.Count - 1, taken = 0; index >= 0 && taken < OverruledSessions; index--)
        {
            int session = theirs.Get(index, SessionField.Id);
            int count = theirs.Get(index, SessionField.Count);
            if (theirs.Has(index, SessionList.HasChanges | SessionList.IsOverruled) && !Follows(session, count))
            {
                Sessions.Flag(Sessions.Include(session, count, 0, 0), SessionList.IsOverruled);
                taken++;
            }
        }

        if (other.Last.Session != 0 && !Follows(other.Last.Session, other.Last.Count))
        {
            Sessions.Flag(Sessions.Include(other.Last.Session, other.Last.Count, 0, 0), SessionList.IsOverruled);
        }

        Sessions.Flag(Sessions.Include(other.Session, other.Last.Count, 0, other.Last.Session), SessionList.IsOverruled);
    }

    /// <summary>
    /// The blocks that the host has changed here since this history parted from another, or <see cref="UnknownDistance"/>.
    /// </summary>
    public int DistanceFrom(Lineage other)
    {
        int least = OriginId != 0 && OriginId == other.OriginId ? Last.Count : UnknownDistance;
        for (int index = 0; index < Sessions.Count; index++)
        {
            int theirs = other.Sessions.Find(Sessions.Get(index, SessionField.Id));
            if (theirs != SessionList.None && Last.Session != 0 && !Sessions.Has(index, SessionList.IsOverruled))
            {
                int distance = Numbers.Max(
                    Last.Count - Sessions.Get(index, SessionField.Count), Last.Count - other.Sessions.Get(theirs, SessionField.Count));
                least = least == UnknownDistance ? distance : Numbers.Min(least, distance);
            }
        }

        return least;
    }

    /// <summary>
    /// Has a header outside the journal name the newest segment and the last host change. A chip may get the data of a session's
    /// first change and no copy of its commit, so that change is named as soon as it has begun, as one that may be torn.
    /// </summary>
    public void Sign(ExtentHeader header)
    {
        header[HeaderField.Stamp] = Serial;
        header[HeaderField.Session] = Session;
        Last.WriteTo(header);
        if (IsBeingWritten && Last.Session != Session)
        {
            header[HeaderField.ChangeSession] = Session;
            header[HeaderField.ChangeCount] = Last.Count + 1;
            header[HeaderField.ChangeCountBefore] = Last.Count;
            header[HeaderField.ChangeSerial] = Serial;
        }
    }

    /// <summary>Writes the preface after a segment's header.</summary>
    public void WriteTo(ExtentHeader header)
    {
        int[] head =
        [
            Features, Session, Last.Session, Last.Count, Last.CountBefore, Last.Serial,
            OriginId, OriginSerial, OriginNumber, Sessions.ForgottenCount, Sessions.ForgottenSerial, Sessions.Count, Sessions.Chips.Length,
        ];
        int offset = PutWords(header.Buffer, FirstOffset, head, HeadWords);
        offset = PutWords(header.Buffer, offset, Sessions.Words, Sessions.Count * SessionList.EntryWords);
        Array.Copy(Sessions.Chips, 0, header.Buffer, offset, Sessions.Chips.Length);
        header[HeaderField.PrefaceEnd] = offset + Numbers.RoundUp(Sessions.Chips.Length, 4);
    }

    /// <returns>False if the preface, though intact, makes no sense.</returns>
    public bool ReadFrom(ExtentHeader header)
    {
        var head = new int[HeadWords];
        int offset = GetWords(header.Buffer, FirstOffset, head, HeadWords);
        Features = head[0];
        int sessions = head[11];
        int chips = head[12];
        if (sessions is < 1 or > SessionList.Capacity || chips is < 0 or > MaxChips
            || offset + (4 * sessions * SessionList.EntryWords) + chips > header[HeaderField.PrefaceEnd])
        {
            return false;
        }

        Session = head[1];
        Last.Session = head[2];
        Last.Count = head[3];
        Last.CountBefore = head[4];
        Last.Serial = head[5];
        OriginId = head[6];
        OriginSerial = head[7];
        OriginNumber = head[8];
        Sessions.ForgottenCount = head[9];
        Sessions.ForgottenSerial = head[10];
        Sessions.Count = sessions;
        offset = GetWords(header.Buffer, offset, Sessions.Words, sessions * SessionList.EntryWords);
        Sessions.Chips = new byte[chips];
        Array.Copy(header.Buffer, offset, Sessions.Chips, 0, chips);
        return true;
    }

    private static int PutWords(byte[] buffer, int offset, int[] words, int count)
    {
        for (int index = 0; index < count; index++, offset += 4)
        {
            Numbers.PutWord(buffer, offset, words[index]);
        }

        return offset;
    }

    private static int GetWords(byte[] buffer, int offset, int[] words, int count)
    {
        for (int index = 0; index < count; index++, offset += 4)
        {
            words[index] = BitConverter.ToInt32(buffer, offset);
        }

        return offset;
    }
}
