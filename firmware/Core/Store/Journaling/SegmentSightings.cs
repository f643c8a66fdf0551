using System;
using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Journaling;

/// <summary>The journal headers that a mount's scan came across, of whichever array, live or not.</summary>
internal sealed class SegmentSightings(SocketBank bank) : ISegmentFinder
{
    public const int None = -1;

    private const int Fields = 7;

    public int Count;

    private int[] _entries = new int[Fields * 64];

    public Socket SocketOf(int index) => bank.Sockets[_entries[index * Fields]];

    public int AddressOf(int index) => _entries[(index * Fields) + 1];

    public int IdOf(int index) => _entries[(index * Fields) + 2];

    public int SerialOf(int index) => _entries[(index * Fields) + 3];

    public int PreviousOf(int index) => _entries[(index * Fields) + 5];

    /// <summary>The offset from which the segment's records are not believed, or 0.</summary>
    public int DoubtedEndOf(int index) => _entries[(index * Fields) + 6];

    /// <summary>Whether the header is its chip's own, and not one that a misdirected write put there.</summary>
    public bool IsOwn(int index) =>
        SocketOf(index) is { Contents: SocketContents.Labelled } socket && socket.Label.Serial == _entries[(index * Fields) + 4];

    public void Found(Socket socket, ExtentHeader header)
    {
        if ((Count + 1) * Fields > _entries.Length)
        {
            var larger = new int[_entries.Length * 2];
            Array.Copy(_entries, larger, _entries.Length);
            _entries = larger;
        }

        int at = Count++ * Fields;
        _entries[at] = socket.Number;
        _entries[at + 1] = header[HeaderField.Address];
        _entries[at + 2] = header[HeaderField.Owner];
        _entries[at + 3] = header[HeaderField.Stamp];
        _entries[at + 4] = header[HeaderField.ChipSerial];
        _entries[at + 5] = header[HeaderField.PreviousSegment];
        _entries[at + 6] = 0;
    }

    /// <summary>A sighting of the newest segment on a socket's chip that is older than a given sighting's, if that is not None.</summary>
    public int NewestOn(Socket socket, int later)
    {
        // The scan takes one socket after another, so each socket's sightings lie together.
        int newest = None;
        for (int index = FirstOf(socket); index < Count && _entries[index * Fields] == socket.Number; index++)
        {
            if ((later == None || Rank(index) < Rank(later)) && (newest == None || Rank(index) > Rank(newest)) && IsOwn(index))
            {
                newest = index;
            }
        }

        return newest;
    }

    /// <returns>The number of sightings of the segment that were put in the array.</returns>
    public int Gather(int arrayId, int id, int[] sightings)
    {
        int found = 0;
        for (int index = 0; index < Count && found < sightings.Length; index++)
        {
            if (_entries[(index * Fields) + 2] == id && SocketOf(index).Label.ArrayId == arrayId && IsOwn(index))
            {
                sightings[found++] = index;
            }
        }

        return found;
    }

    /// <summary>Has a segment end before a commit that reads only now and then.</summary>
    public void Doubt(int id, int offset)
    {
        for (int index = 0; index < Count; index++)
        {
            if (IdOf(index) == id)
            {
                _entries[(index * Fields) + 6] = offset;
            }
        }
    }

    private int FirstOf(Socket socket)
    {
        int low = 0;
        for (int high = Count; low < high;)
        {
            int middle = (low + high) / 2;
            if (_entries[middle * Fields] < socket.Number)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    private long Rank(int index) => ((long)SerialOf(index) << 32) | (uint)IdOf(index);
}
