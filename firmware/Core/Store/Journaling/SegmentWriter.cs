using XorPod.Core.Chips;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>Turns the image into records and programs them on every copy of a segment. A copy that fails is dropped.</summary>
internal sealed class SegmentWriter(Enclosure enclosure, ArrayTables tables, Roster roster, ChipHealth health)
{
    private readonly Record _record = new(enclosure.Checksum, tables.Shape.UnitBytes);
    private readonly Image _image = tables.Image;
    private int _offset;

    public bool IsGood(int copy) => Place.IsWhole(copy) && roster.IsWritableMember(Place.Chip(copy));

    public int GoodCopies(Segment segment)
    {
        int good = 0;
        foreach (int copy in segment.Copies)
        {
            good += IsGood(copy) ? 1 : 0;
        }

        return good;
    }

    public bool CanAppendTo(Segment segment) =>
        segment.End + _record.MostStoredBytesFor(_image.ChangedBytes) <= tables.Shape.EndOffset
        && GoodCopies(segment) == Place.CountWhole(segment.Copies);

    /// <returns>Whether every copy took the changes. If not, the segment's end stays where it was.</returns>
    public bool WriteChanges(Segment segment, int hostBlocks)
    {
        int named = Place.CountWhole(segment.Copies);
        Begin(segment);
        int[] words = _image.ChangedWords;
        for (int index = 0, run; index < _image.ChangedCount; index += run)
        {
            run = 1;
            while (index + run < _image.ChangedCount && Image.Continues(words[index + run - 1], words[index + run]))
            {
                run++;
            }

            Add(segment, words[index], run);
        }

        return Finish(segment, named, hostBlocks);
    }

    /// <summary>
    /// Writes a new segment's slice. Copies may drop out until its last record. One that has that record is named by the segment:
    /// its holder may later conclude that a commit which it lacks was torn, so from there on every write must reach them all.
    /// </summary>
    public bool WriteSlice(Segment segment, int copiesNeeded)
    {
        if (GoodCopies(segment) < copiesNeeded)
        {
            return false;
        }

        int first = segment.Number % tables.Shape.SliceCount * tables.Shape.SliceChunks;
        int end = Numbers.Min(first + tables.Shape.SliceChunks, tables.Shape.ImageChunks);
        Begin(segment);

        // The slice holds committed values only, so that the segment says nothing new until its first commit is whole.
        _image.SwapWithCommitted();
        for (int chunk = first; chunk < end; chunk++)
        {
            if (_image.ChunkIsUsed(chunk))
            {
                Add(segment, chunk * Image.ChunkWords, Image.ChunkWords);
            }
        }

        _image.SwapWithCommitted();
        return GoodCopies(segment) >= copiesNeeded && Finish(segment, Place.CountWhole(segment.Copies), hostBlocks: 0);
    }

    /// <summary>Reads a copy back, and drops it if it is not intact.</summary>
    public bool DropIfBad(Segment segment, int index)
    {
        // A chip that has left is no bad copy: it may return with all that it had.
        int copy = segment.Copies[index];
        if (!Place.IsWhole(copy) || roster.SocketAt(copy) is not { } socket || IsIntact(segment, copy, socket)
            || !enclosure.Bank.Confirm(socket))
        {
            return false;
        }

        health.CountReadErrors(Place.Chip(copy), 1);
        segment.Copies[index] = Place.WithGap(copy);
        return true;
    }

    private bool IsIntact(Segment segment, int copy, Socket socket)
    {
        int address = Place.AddressOn(socket, copy);
        bool intact = enclosure.Bank.ReadHeader(socket, address, withPreface: segment.Version != ExtentHeader.FirstVersion)
            && enclosure.Bank.Header[HeaderField.Owner] == segment.Id;
        for (int offset = tables.Shape.FirstRecordOffset(segment.Version); intact && offset < segment.End; offset += _record.StoredBytes)
        {
            intact = _record.Read(enclosure.Bank, socket, address, segment.Id, offset, segment.End);
        }

        return intact;
    }

    private void Begin(Segment segment)
    {
        _offset = segment.End;
        _record.Clear();
    }

    private void Add(Segment segment, int word, int count)
    {
        while (count > 0)
        {
            if (_record.RoomWords <= 0)
            {
                Emit(segment, endsTransaction: false, hostBlocks: 0);
            }

            int taken = Numbers.Min(count, _record.RoomWords);
            _record.AddPatch(_image, word, taken);
            word += taken;
            count -= taken;
        }
    }

    private bool Finish(Segment segment, int named, int hostBlocks)
    {
        Emit(segment, endsTransaction: true, hostBlocks);
        if (GoodCopies(segment) < named)
        {
            return false;
        }

        segment.End = _offset;
        return true;
    }

    private void Emit(Segment segment, bool endsTransaction, int hostBlocks)
    {
        WriteBatch batch = enclosure.Batch;
        _record.Finish(segment.Id, _offset, endsTransaction, hostBlocks);
        tables.Invariant.That(_offset + _record.StoredBytes <= tables.Shape.EndOffset, Rule.RecordsStayInTheirSegment);
        batch.Clear();
        for (int index = 0; index < segment.Copies.Length; index++)
        {
            int copy = segment.Copies[index];
            if (Place.IsWhole(copy) && roster.SocketAt(copy) is { } socket)
            {
                int address = Place.AddressOn(socket, copy) + _offset;
                batch.AddProgram(socket, address, _record.Buffer, _record.StoredBytes, _record.ChecksumOffset, index);
            }
            else
            {
                segment.Copies[index] = Place.WithGap(copy);
            }
        }

        batch.Program();
        for (int index = 0; index < batch.Count; index++)
        {
            ChipWrite write = batch.Writes[index];
            if (write.Result != ChipResult.Done)
            {
                // Counting it would change the image in the middle of its own commit.
                health.DeferWriteFailure(write.Socket);
                segment.Copies[write.Tag] = Place.WithGap(segment.Copies[write.Tag]);
            }
        }

        _offset += _record.StoredBytes;
        _record.Clear();
    }
}
