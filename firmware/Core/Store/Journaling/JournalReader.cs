using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>Finds the journal's newest chain of segments and replays it, taking each record from any intact copy.</summary>
internal sealed class JournalReader(Enclosure enclosure, SegmentSightings sightings)
{
    public JournalShape Shape = null!;
    public int HeadSerial;

    private readonly SocketBank _bank = enclosure.Bank;
    private readonly int[] _copies = new int[enclosure.Bank.Sockets.Length];
    private Record _record = null!;
    private int _copyCount;
    private int _segmentId;
    private int[] _ids = null!;
    private int[] _ends = null!;
    private int _headNumber;
    private int _lastCommitEnd;
    private int _idBeforeOldest;
    private int _head = sightings.NewestBefore(SegmentSightings.None);
    private int _trustedEnd = int.MaxValue;

    /// <returns>False if no segment counts, or the format that began the chain never finished.</returns>
    public bool FindHead()
    {
        for (; _head != SegmentSightings.None; _head = sightings.NewestBefore(_head), _trustedEnd = int.MaxValue)
        {
            if (!Select(sightings.IdOf(_head)))
            {
                continue;
            }

            Shape = JournalShape.From(_bank.Header);
            BadMetadataException.Unless(Shape.IsSound && Shape.EndOffset <= _bank.Header[HeaderField.ExtentBytes]);
            _record = new Record(enclosure.Checksum, Shape.UnitBytes);
            _headNumber = _bank.Header[HeaderField.Number];
            int lastCommitStart = FindLastCommit();
            if (lastCommitStart > Shape.FirstOffset)
            {
                HeadSerial = sightings.SerialOf(_head);
                return FollowChain(lastCommitStart);
            }
        }

        return false;
    }

    /// <summary>Gives the state before the last commit, to which a later mount may yet fall back.</summary>
    public void ReplayAllButLastCommit(Image image)
    {
        for (int index = 0; index < _ids.Length; index++)
        {
            BadMetadataException.Unless(Replay(image, _ids[index], Shape.FirstOffset, _ends[index]));
        }
    }

    /// <summary>Applies the last commit as a change, so that the next commit writes it again.</summary>
    /// <returns>False if it was torn so that it reads only now and then. <see cref="FindHead"/> then stops short of it.</returns>
    public bool ReplayLastCommit(Image image)
    {
        image.IsTracking = true;
        _trustedEnd = _ends[_ends.Length - 1];
        return Replay(image, _ids[_ids.Length - 1], _trustedEnd, _lastCommitEnd);
    }

    /// <summary>Hands the chain to the journal, and keeps the segments on either side of it from early reuse.</summary>
    public void Restore(Journal journal, ExtentTable extents)
    {
        for (int index = 0; index < _ids.Length; index++)
        {
            enclosure.Bank.Beat();
            int number = _headNumber - (_ids.Length - 1 - index);
            Segment segment = journal.Segments[number % _ids.Length];
            segment.Id = _ids[index];
            segment.Number = number;
            segment.End = _ends[index];
            for (int at = 0, kept = 0, found = sightings.Gather(segment.Id, _copies); at < found && kept < segment.Copies.Length; at++)
            {
                int place = PlaceOf(_copies[at], extents);
                if (place != Place.None && !extents.IsUsed(place))
                {
                    extents.Mark(segment.Copies[kept++] = place, ExtentUse.Used);
                }
            }
        }

        for (int at = 0; at < sightings.Count; at++)
        {
            enclosure.Bank.Beat();
            int place = PlaceOf(at, extents);
            bool precedesChain = sightings.IdOf(at) == _idBeforeOldest;
            if (place != Place.None && extents.IsFree(place) && (precedesChain || sightings.SerialOf(at) > HeadSerial))
            {
                extents.Mark(place, precedesChain ? ExtentUse.Held : ExtentUse.Doubtful);
            }
        }

        journal.Resume(_headNumber, HeadSerial, sightings.SerialOf(sightings.NewestBefore(SegmentSightings.None)));
    }

    private int PlaceOf(int sighting, ExtentTable extents)
    {
        Socket socket = sightings.SocketOf(sighting);
        int extent = socket.Chip == Socket.NoChip ? int.MaxValue : sightings.AddressOf(sighting) / socket.Label.ExtentBytes;
        return extent < extents.PerChip ? Place.Of(socket.Chip, extent) : Place.None;
    }

    private int FindLastCommit()
    {
        int start = Shape.FirstOffset;
        _lastCommitEnd = Shape.FirstOffset;
        for (int offset = start; offset < _trustedEnd && ReadRecord(offset);)
        {
            offset += _record.StoredBytes;
            if (_record.EndsTransaction)
            {
                start = _lastCommitEnd;
                _lastCommitEnd = offset;
            }
        }

        return start;
    }

    private bool FollowChain(int headEnd)
    {
        if (_headNumber < Shape.SliceCount - 1)
        {
            return false;
        }

        _ids = new int[Shape.SliceCount];
        _ends = new int[Shape.SliceCount];
        _idBeforeOldest = _segmentId;
        for (int index = _ids.Length - 1, end = headEnd; index >= 0; index--)
        {
            _ids[index] = _idBeforeOldest;
            _ends[index] = end;
            int number = _headNumber - (_ids.Length - 1 - index);
            BadMetadataException.Unless(Select(_ids[index]) && _bank.Header[HeaderField.Number] == number);
            _idBeforeOldest = _bank.Header[HeaderField.PreviousSegment];
            end = _bank.Header[HeaderField.PreviousEnd];
        }

        return true;
    }

    private bool Replay(Image image, int id, int start, int end)
    {
        BadMetadataException.Unless(Select(id));
        int offset = start;
        for (; offset < end && ReadRecord(offset); offset += _record.StoredBytes)
        {
            _record.ApplyTo(image);
        }

        return offset >= end;
    }

    /// <summary>Makes a segment the one that records are read from, and leaves its header in the bank.</summary>
    private bool Select(int id)
    {
        _segmentId = id;
        _copyCount = sightings.Gather(id, _copies);
        for (int at = 0; at < _copyCount; at++)
        {
            if (_bank.ReadHeader(sightings.SocketOf(_copies[at]), sightings.AddressOf(_copies[at]))
                && _bank.Header[HeaderField.Owner] == id)
            {
                return true;
            }
        }

        return false;
    }

    private bool ReadRecord(int offset)
    {
        for (int at = 0; at < _copyCount; at++)
        {
            Socket socket = sightings.SocketOf(_copies[at]);
            int address = sightings.AddressOf(_copies[at]);
            int endOffset = Numbers.Min(Shape.EndOffset, socket.Device == null ? 0 : socket.Device.Part.SizeBytes - address);
            if (_record.Read(_bank, socket, address, _segmentId, offset, endOffset))
            {
                return true;
            }
        }

        return false;
    }
}
