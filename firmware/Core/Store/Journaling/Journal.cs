using System;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>
/// Stores the image as a chain of mirrored segments. Each segment begins with the next slice of the image as last
/// committed, and goes on with commits. So the newest SliceCount segments are the whole state, and the oldest is
/// freed as each new one is complete.
///
/// Invariants:
/// - A segment counts only once a commit follows its slice, by when the slice is on all its copies.
/// - A commit is acknowledged only once it is on every copy that has the slice.
/// - A segment found at mount, or one in which a write failed, is never appended to. Its successor's header says
///   where it ends, and its last commit, which may be torn or on one copy only, is written again.
/// - Extents that a commit frees are not reused until that commit is on the chips.
/// </summary>
internal sealed class Journal
{
    private const int StrictAttempts = 2;
    private const int Attempts = 6;
    private const int Searches = 6;

    /// <summary>After this many new segments in a row have lost a copy, renewing them at once would only wear the chips.</summary>
    private const int ShortRollsAllowed = 3;

    /// <summary>The live segments, each at its number modulo their count.</summary>
    public readonly Segment[] Segments;

    /// <summary>How many of the oldest segments must be replaced before all have their full number of copies.</summary>
    public int SegmentsToRenew;

    /// <summary>Whether some segment has fewer copies than there are chips for, even if there is no room to mend that yet.</summary>
    public bool IsThin;

    /// <summary>Whether the mount found a commit that is not on all its copies, or a later segment that never counted.</summary>
    public bool EndsInDoubt;

    /// <summary>The copies with the last commit that the mount found, if some lack it. Without them it is undone.</summary>
    public int LastCommitCopies = int.MaxValue;

    private readonly Enclosure _enclosure;
    private readonly ArrayTables _tables;
    private readonly Placer _placer;
    private readonly Provisioner _provisioner;
    private readonly SegmentWriter _writer;
    private readonly JournalRoom _room;
    private readonly int[] _chips;
    private Segment _head;
    private Segment _unused;
    private bool _headIsOpen;
    private bool _headIsOwn;
    private int _idsIssued;
    private int _shortRolls;

    /// <summary>The highest serial number given to a segment, complete or not.</summary>
    private int _serial;

    public Journal(Enclosure enclosure, ArrayTables tables, Placer placer, Provisioner provisioner, SegmentWriter writer, JournalRoom room)
    {
        _room = room;
        _enclosure = enclosure;
        _tables = tables;
        _placer = placer;
        _provisioner = provisioner;
        _writer = writer;
        _chips = new int[tables.Geometry.JournalCopies];
        Segments = new Segment[tables.Shape.SliceCount];
        for (int index = 0; index < Segments.Length; index++)
        {
            Segments[index] = new Segment(_chips.Length);
        }

        _head = Segments[Segments.Length - 1];
        _unused = new Segment(_chips.Length);
    }

    /// <summary>Whether the newest segment is in the first version of the format, which the next commit then leaves behind.</summary>
    public bool IsFirstVersion => _head.Version == ExtentHeader.FirstVersion;

    public Segment Head => _head;

    public void Resume(int headNumber) => _head = Segments[headNumber % Segments.Length];

    /// <summary>Keeps new segments above a serial number, so that on each chip the newest has the highest.</summary>
    public void StayAbove(int serial) => _serial = Numbers.Max(_serial, serial);

    /// <summary>An id that nothing else in the array's past has. It comes from the id of a segment that this mount wrote.</summary>
    public int NewId()
    {
        _tables.Invariant.That(_headIsOwn, Rule.IdsFollowTheFirstCommit);
        return Numbers.Id(_head.Id, ++_idsIssued);
    }

    /// <summary>Stores the image's changes. Only the gate calls this.</summary>
    /// <param name="evenIfUnwritable">Commit although so many chips are missing that they could form a journal of their own.</param>
    /// <param name="hostBlocks">The blocks that the host has changed since the last commit.</param>
    public Outcome Commit(bool evenIfUnwritable, int hostBlocks)
    {
        hostBlocks = Record.Capped(hostBlocks);
        Outcome outcome = TryCommit(evenIfUnwritable, hostBlocks);
        Segment oldest = Segments[(_head.Number + 1) % Segments.Length];

        // The extents that the journal then falls back on may have gone bad as well.
        for (int search = 0; search < Searches && outcome == Outcome.WriteFailed && _room.Search.Run(oldest); search++)
        {
            outcome = TryCommit(evenIfUnwritable, hostBlocks);
        }

        if (outcome != Outcome.Done)
        {
            _room.Search.Forget();
        }

        return outcome;
    }

    /// <summary>
    /// Writes a whole chain for an image that has grown. Only its last segment gets a commit, so until then none of them counts.
    /// That one goes to chips which were members before, where a mount that would take the old chain must come across it.
    /// </summary>
    /// <param name="last">The newest segment of the old chain.</param>
    /// <param name="wasMember">For each chip, whether it was a member.</param>
    public Outcome WriteChain(Segment last, bool[] wasMember)
    {
        _head = last;
        for (int written = 0, failures = 0; written < Segments.Length;)
        {
            _enclosure.Bank.BeforeWriting();
            bool isLast = written == Segments.Length - 1;
            if (_placer.ChooseJournalChips(_chips, isLast ? wasMember : null) < _chips.Length || failures == Attempts)
            {
                return Outcome.WriteFailed;
            }

            Segment next = Segments[(_head.Number + 1) % Segments.Length];
            if (BeginSegment(next, _chips.Length) && (!isLast || _writer.WriteChanges(next, hostBlocks: 0)))
            {
                _head = next;
                written++;
                failures = 0;
            }
            else
            {
                _tables.Extents.Release(next.Copies, ExtentUse.Doubtful);
                failures++;
            }
        }

        return Outcome.Done;
    }

    public void SiftFreeExtents() => _room.Search.Sift();

    /// <summary>Makes the next commit start a new segment.</summary>
    public void CloseHead() => _headIsOpen = false;

    /// <summary>Counts the copies that are still good, after chips have come or gone or a copy has been found bad.</summary>
    public void Review()
    {
        SegmentsToRenew = 0;
        IsThin = false;
        int possible = _placer.JournalCopiesPossible;
        int wanted = _placer.JournalCopiesWithRoom;
        for (int age = 0; age < Segments.Length && SegmentsToRenew == 0; age++)
        {
            int good = _writer.GoodCopies(Segments[(_head.Number + Segments.Length - age) % Segments.Length]);
            IsThin |= good < possible;
            if (good < wanted)
            {
                SegmentsToRenew = Segments.Length - age;
            }
        }
    }

    /// <summary>How many chips can fail, whichever they are, with the journal still there to be mounted.</summary>
    public int SafeFailures(Roster roster)
    {
        int safe = _headIsOwn ? _placer.AbsencesBearable : Numbers.Min(_placer.AbsencesBearable, LastCommitCopies - 1);
        foreach (Segment segment in Segments)
        {
            safe = Numbers.Min(safe, segment.CountReadable(roster) - 1);
        }

        return Numbers.Max(0, safe);
    }

    /// <summary>Reads back one copy of a segment, for a scrub. A bad copy has the journal renewed.</summary>
    public bool DropIfBad(Segment segment, int index)
    {
        if (!_writer.DropIfBad(segment, index))
        {
            return false;
        }

        CloseHead();
        Review();
        return true;
    }

    private Outcome TryCommit(bool evenIfUnwritable, int hostBlocks)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            _enclosure.Bank.BeforeWriting();
            if (!evenIfUnwritable && !_placer.IsWritable)
            {
                return Outcome.TooFewChips;
            }

            if (_headIsOpen && _writer.CanAppendTo(_head))
            {
                _headIsOpen = _writer.WriteChanges(_head, hostBlocks);
                if (_headIsOpen)
                {
                    Acknowledge(hostBlocks);
                }
            }
            else
            {
                // A chip that keeps failing must not stop all commits, so the later attempts make do with most of the copies.
                _headIsOpen = Roll(needsEveryCopy: attempt < StrictAttempts, hostBlocks);
            }

            if (_headIsOpen)
            {
                return Outcome.Done;
            }
        }

        return Outcome.WriteFailed;
    }

    private bool Roll(bool needsEveryCopy, int hostBlocks)
    {
        Segment next = _unused;
        int chosen = _room.Choose(Segments, _head.Number + 1, _chips);
        int needed = needsEveryCopy ? Numbers.Max(chosen, 1) : (chosen / 2) + 1;
        if (!BeginSegment(next, needed) || !_writer.WriteChanges(next, hostBlocks))
        {
            _tables.Extents.Release(next.Copies, ExtentUse.Doubtful);
            return false;
        }

        bool isFirst = !_headIsOwn;
        Acknowledge(hostBlocks);
        Promote(next);
        _shortRolls = _writer.GoodCopies(next) < chosen ? _shortRolls + 1 : 0;

        // The first commit after a mount frees what the mount held back, which may be the room that renewal was waiting for.
        if (_shortRolls is > 0 and <= ShortRollsAllowed || (isFirst && _shortRolls == 0))
        {
            Review();
        }

        return true;
    }

    /// <summary>Takes an extent on each of the chosen chips, and writes the headers and the slice.</summary>
    private bool BeginSegment(Segment next, int copiesNeeded)
    {
        next.Number = _head.Number + 1;
        next.Version = ExtentHeader.FormatVersion;
        next.End = _tables.Shape.FirstRecordOffset(next.Version);
        next.Id = Numbers.Id(_tables.Lineage.Session, ++_serial);
        BeginHeader(next);
        _provisioner.Provide(_chips, next.Copies);
        _provisioner.Claim(next.Copies);
        return _writer.WriteSlice(next, copiesNeeded);
    }

    private void Acknowledge(int hostBlocks)
    {
        _tables.Lineage.NoteCommit(hostBlocks, doubtfulSerial: 0);
        _tables.Image.MarkCommitted();
        _tables.Extents.ReleaseHeld();
    }

    private void BeginHeader(Segment next)
    {
        Lineage lineage = _tables.Lineage;
        int session = lineage.Reach(_serial);
        foreach (int chip in _chips)
        {
            lineage.Sessions.Pin(chip, session);
        }

        ExtentHeader header = _provisioner.Begin(ExtentKind.Journal, next.Id);
        header[HeaderField.Stamp] = _serial;
        header[HeaderField.Number] = next.Number;
        header[HeaderField.PreviousSegment] = _head.Id;
        header[HeaderField.PreviousEnd] = _head.End;
        _tables.Shape.Put(header);
        lineage.WriteTo(header);
    }

    private void Promote(Segment next)
    {
        int index = next.Number % Segments.Length;
        _unused = Segments[index];
        _tables.Extents.Release(_unused.Copies, ExtentUse.Free);
        Segments[index] = _head = next;
        _tables.Lineage.Serial = _serial;
        _headIsOwn = true;
        SegmentsToRenew = Numbers.Max(0, SegmentsToRenew - 1);
        if (_writer.GoodCopies(next) < _placer.JournalCopiesPossible)
        {
            IsThin = true;
            BreakOldChain(next, _unused);
        }

        Array.Clear(_unused.Copies, 0, _unused.Copies.Length);
    }

    // A mount takes it that some present chip has the newest segment. Where that has too few copies for this to hold, the chips
    // without one must not keep a chain that could be mounted in its place.
    private void BreakOldChain(Segment next, Segment freed)
    {
        var chip = new int[1];
        var place = new int[1];
        foreach (int copy in freed.Copies)
        {
            chip[0] = Place.Chip(copy);
            if (_writer.IsGood(copy) && !next.HasCopyOn(chip[0]))
            {
                _provisioner.Begin(ExtentKind.Label, owner: 0);
                _provisioner.Provide(chip, place, Place.Extent(copy));
                _provisioner.Claim(place);
                _tables.Extents.Release(place, ExtentUse.Free);
            }
        }
    }
}
