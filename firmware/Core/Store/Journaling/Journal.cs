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

    /// <summary>The live segments, each at its number modulo their count.</summary>
    public readonly Segment[] Segments;

    /// <summary>How many of the oldest segments must be replaced before all have their full number of copies.</summary>
    public int SegmentsToRenew;

    private readonly Enclosure _enclosure;
    private readonly ArrayTables _tables;
    private readonly Placer _placer;
    private readonly Provisioner _provisioner;
    private readonly SegmentWriter _writer;
    private readonly int[] _chips;
    private Segment _head;
    private Segment _unused;
    private bool _headIsOpen;
    private bool _headIsOwn;
    private int _idsIssued;

    /// <summary>The highest serial number given to a segment, complete or not.</summary>
    private int _serial;

    public Journal(Enclosure enclosure, ArrayTables tables, Placer placer, Provisioner provisioner, SegmentWriter writer)
    {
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
            }
            else
            {
                // A chip that keeps failing must not stop all commits, so the later attempts make do with most of the copies.
                _headIsOpen = Roll(needsEveryCopy: attempt < StrictAttempts, hostBlocks);
            }

            if (_headIsOpen)
            {
                _tables.Lineage.NoteCommit(hostBlocks, doubtfulSerial: 0);
                _tables.Image.MarkCommitted();
                _tables.Extents.ReleaseHeld();
                return Outcome.Done;
            }
        }

        return Outcome.WriteFailed;
    }

    /// <summary>Makes the next commit start a new segment.</summary>
    public void CloseHead() => _headIsOpen = false;

    /// <summary>Counts the copies that are still good, after chips have come or gone or a copy has been found bad.</summary>
    public void Review()
    {
        SegmentsToRenew = 0;
        int wanted = _placer.JournalCopiesPossible;
        for (int age = 0; age < Segments.Length && SegmentsToRenew == 0; age++)
        {
            if (_writer.GoodCopies(Segments[(_head.Number + Segments.Length - age) % Segments.Length]) < wanted)
            {
                SegmentsToRenew = Segments.Length - age;
            }
        }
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

    private bool Roll(bool needsEveryCopy, int hostBlocks)
    {
        Segment next = _unused;
        int chosen = _placer.ChooseJournalChips(_chips);
        next.Number = _head.Number + 1;
        next.Version = ExtentHeader.FormatVersion;
        next.End = _tables.Shape.FirstRecordOffset(next.Version);
        next.Id = Numbers.Id(_tables.Lineage.Session, ++_serial);
        BeginHeader(next);
        _provisioner.Provide(_chips, next.Copies);
        _provisioner.Claim(next.Copies);

        int needed = needsEveryCopy ? Numbers.Max(chosen, 1) : (chosen / 2) + 1;
        if (!_writer.WriteSlice(next, needed) || !_writer.WriteChanges(next, hostBlocks))
        {
            _tables.Extents.Release(next.Copies, ExtentUse.Doubtful);
            return false;
        }

        Promote(next);
        if (_writer.GoodCopies(next) < chosen)
        {
            Review();
        }

        return true;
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
        Array.Clear(_unused.Copies, 0, _unused.Copies.Length);
        Segments[index] = _head = next;
        _tables.Lineage.Serial = _serial;
        _headIsOwn = true;
        SegmentsToRenew = Numbers.Max(0, SegmentsToRenew - 1);
    }
}
