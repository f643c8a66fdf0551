using System;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>
/// Stores the image as a chain of mirrored segments. Each segment begins with the next slice of the image as last
/// committed, and goes on with commits. So the newest SliceCount segments are the whole state, and the oldest is
/// freed as each new one is complete.
///
/// Invariants:
/// - A segment counts only once a commit follows its slice, by when the slice is on all its copies.
/// - A segment found at mount, or one in which a write failed, is never appended to. Its successor's header says
///   where it ends, and its last commit, which may be torn or on one copy only, is written again.
/// - Extents that a commit frees are not reused until that commit is on the chips.
/// </summary>
internal sealed class Journal
{
    private const int StrictAttempts = 2;
    private const int Attempts = 4;

    /// <summary>The live segments, each at its number modulo their count.</summary>
    public readonly Segment[] Segments;

    private readonly Enclosure _enclosure;
    private readonly ArrayTables _tables;
    private readonly Placer _placer;
    private readonly Provisioner _provisioner;
    private readonly SegmentWriter _writer;
    private readonly int[] _chips;
    private Segment _head;
    private Segment _unused;
    private bool _headIsOpen;
    private int _idsIssued;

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

    /// <summary>The highest serial number given to a segment, complete or not.</summary>
    public int Serial { get; private set; }

    /// <summary>The serial number of the newest complete segment.</summary>
    public int Stamp { get; private set; }

    public bool HasCommittedSinceMount { get; private set; }

    /// <summary>How many of the oldest segments must be replaced before all have their full number of copies.</summary>
    public int SegmentsToRenew { get; private set; }

    public void Resume(int headNumber, int headSerial, int highestSerial)
    {
        _head = Segments[headNumber % Segments.Length];
        Stamp = headSerial;
        Serial = highestSerial;
    }

    /// <summary>An id that nothing else in the array's past has. Only valid after the first commit.</summary>
    public int NewId() => Numbers.Id(_head.Id, ++_idsIssued);

    /// <param name="evenIfUnwritable">Commit although so many chips are missing that they could form a journal of their own.</param>
    public Outcome Commit(bool evenIfUnwritable = false)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            _enclosure.Bank.BeforeWriting();
            if (!evenIfUnwritable && !_placer.IsWritable)
            {
                return Outcome.TooFewChips;
            }

            bool appends = _headIsOpen && _writer.CanAppendTo(_head);
            _headIsOpen = appends ? _writer.WriteChanges(_head) : Roll(needsEveryCopy: attempt < StrictAttempts);
            if (_headIsOpen)
            {
                HasCommittedSinceMount = true;
                _tables.Image.MarkCommitted();
                _tables.Extents.ReleaseHeld();
                _tables.HasNews = false;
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

    private bool Roll(bool needsEveryCopy)
    {
        Segment next = _unused;
        int chosen = _placer.ChooseJournalChips(_chips);
        next.Number = _head.Number + 1;
        next.End = _tables.Shape.FirstOffset;

        // Two halves of a split enclosure can reach the same serial number, but not on the same chips.
        next.Id = Numbers.Id(_enclosure.Hardware.Entropy ^ _tables.ArrayId ^ (_chips[0] << 20), ++Serial);

        ExtentHeader header = _provisioner.Begin(ExtentKind.Journal, next.Id, Serial);
        header[HeaderField.Number] = next.Number;
        header[HeaderField.PreviousSegment] = _head.Id;
        header[HeaderField.PreviousEnd] = _head.End;
        _tables.Shape.Put(header);
        _provisioner.Provide(_chips, next.Copies);
        _provisioner.Claim(next.Copies);

        int needed = needsEveryCopy ? Numbers.Max(chosen, 1) : (chosen / 2) + 1;
        if (!_writer.WriteOpening(next, needed))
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

    private void Promote(Segment next)
    {
        int index = next.Number % Segments.Length;
        _unused = Segments[index];
        _tables.Extents.Release(_unused.Copies, ExtentUse.Free);
        Array.Clear(_unused.Copies, 0, _unused.Copies.Length);
        Segments[index] = _head = next;
        Stamp = Serial;
        SegmentsToRenew = Numbers.Max(0, SegmentsToRenew - 1);
    }
}
