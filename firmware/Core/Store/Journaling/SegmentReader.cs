using System;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>Reads one array's segments, one at a time, taking each piece from any copy in which it is intact.</summary>
internal sealed class SegmentReader(Enclosure enclosure, SegmentSightings sightings, int arrayId)
{
    public readonly SegmentSightings Sightings = sightings;
    public readonly int ArrayId = arrayId;

    /// <summary>The sightings of the selected segment.</summary>
    public readonly int[] Copies = new int[enclosure.Bank.Sockets.Length];
    public int CopyCount;

    public Record Record = null!;
    public JournalShape Shape = null!;
    public int Version;
    public int FirstOffset;

    /// <summary>Whether the last record failed on chips that garble most reads, so that it may be there all the same.</summary>
    public bool WasDrownedOut;

    private readonly SocketBank _bank = enclosure.Bank;
    private int _id;
    private bool _wasErased;

    public void Gather(int id) => CopyCount = Sightings.Gather(ArrayId, id, Copies);

    /// <summary>Makes a segment the one that is read, and leaves its header in the bank.</summary>
    /// <returns>False if no copy has a header that reads and makes sense.</returns>
    public bool Select(int id)
    {
        _id = id;
        Gather(id);
        if (!ReadHeader(withPreface: false))
        {
            return false;
        }

        ExtentHeader header = _bank.Header;
        JournalShape shape = JournalShape.From(header);
        if (!shape.IsSound || shape.EndOffset > header[HeaderField.ExtentBytes])
        {
            return false;
        }

        if (Shape == null || Shape.UnitBytes != shape.UnitBytes)
        {
            Record = new Record(enclosure.Checksum, shape.UnitBytes);
        }

        Shape = shape;
        Version = header[HeaderField.Version];
        FirstOffset = shape.FirstRecordOffset(Version);
        return true;
    }

    public bool ReadPreface(Lineage lineage) => ReadHeader(withPreface: true) && lineage.ReadFrom(_bank.Header);

    public bool CopyHasRecord(int at, int offset) =>
        Record.Read(_bank, Sightings.SocketOf(Copies[at]), Sightings.AddressOf(Copies[at]), _id, offset, EndOn(Copies[at]));

    public bool ReadRecord(int offset)
    {
        _wasErased = WasDrownedOut = true;
        for (int at = 0; at < CopyCount; at++)
        {
            Socket socket = Sightings.SocketOf(Copies[at]);
            if (CopyHasRecord(at, offset))
            {
                return true;
            }

            // A chip that has left reads as erased, which would pass for the end of the journal.
            _wasErased &= Record.IsErased;
            WasDrownedOut &= (_bank.Rereads.NeverAgreed && !_bank.ReadsSteadily(socket)) || !socket.Responds();
        }

        return false;
    }

    /// <summary>Looks for an intact record after one that has just failed. If there is one, that was damaged and not torn.</summary>
    /// <returns>Its offset, or 0.</returns>
    public int FindRecordAfter(int offset)
    {
        byte[] bytes = _bank.Header.Buffer;
        int start = offset + Shape.UnitBytes;
        for (int at = 0; at < CopyCount && !_wasErased; at++)
        {
            int count = Numbers.Min(bytes.Length, EndOn(Copies[at]) - start);
            if (count <= 0)
            {
                continue;
            }

            _bank.Read(Sightings.SocketOf(Copies[at]), Sightings.AddressOf(Copies[at]) + start, bytes, count);
            for (int next = 0; next + 8 <= count; next += Shape.UnitBytes)
            {
                if (BitConverter.ToInt32(bytes, next) == _id && BitConverter.ToInt32(bytes, next + 4) == start + next)
                {
                    return ReadRecord(start + next) ? start + next : 0;
                }
            }
        }

        return 0;
    }

    private int EndOn(int sighting) => Sightings.SocketOf(sighting).Device is { } device
        ? Numbers.Min(FirstOffset + Shape.RecordBytes, device.Part.SizeBytes - Sightings.AddressOf(sighting))
        : 0;

    private bool ReadHeader(bool withPreface)
    {
        for (int at = 0; at < CopyCount; at++)
        {
            if (_bank.ReadHeader(Sightings.SocketOf(Copies[at]), Sightings.AddressOf(Copies[at]), withPreface)
                && _bank.Header[HeaderField.Owner] == _id)
            {
                return true;
            }
        }

        return false;
    }
}
