using System;
using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Journaling;

/// <summary>The journal headers that a mount's scan came across, of whichever array, live or not.</summary>
internal sealed class SegmentSightings(SocketBank bank) : ISegmentFinder
{
    public const int None = -1;

    private const int Fields = 5;

    public int Count;

    private int[] _entries = new int[Fields * 64];

    public Socket SocketOf(int index) => bank.Sockets[_entries[index * Fields]];

    public int AddressOf(int index) => _entries[(index * Fields) + 1];

    public int IdOf(int index) => _entries[(index * Fields) + 2];

    public int SerialOf(int index) => _entries[(index * Fields) + 3];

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
    }

    /// <summary>Drops other arrays' headers, and those that turned out not to be their chip's own.</summary>
    public void KeepOnly(int arrayId)
    {
        int kept = 0;
        for (int index = 0; index < Count; index++)
        {
            Label label = SocketOf(index).Label;
            if (label.ArrayId == arrayId && label.Serial == _entries[(index * Fields) + 4])
            {
                Array.Copy(_entries, index * Fields, _entries, kept++ * Fields, Fields);
            }
        }

        Count = kept;
    }

    /// <summary>A sighting of the newest segment, or of the newest that is older than a given sighting's.</summary>
    public int NewestBefore(int later)
    {
        int newest = None;
        for (int index = 0; index < Count; index++)
        {
            if ((later == None || Rank(index) < Rank(later)) && (newest == None || Rank(index) > Rank(newest)))
            {
                newest = index;
            }
        }

        return newest;
    }

    /// <returns>The number of sightings of the segment that were put in the array.</returns>
    public int Gather(int id, int[] sightings)
    {
        int found = 0;
        for (int index = 0; index < Count && found < sightings.Length; index++)
        {
            if (IdOf(index) == id)
            {
                sightings[found++] = index;
            }
        }

        return found;
    }

    private long Rank(int index) => ((long)SerialOf(index) << 32) | (uint)IdOf(index);
}
