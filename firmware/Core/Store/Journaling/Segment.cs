using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>One link of the journal's chain, mirrored on several chips.</summary>
internal sealed class Segment(int maxCopies)
{
    /// <summary>The <see cref="Tables.Place"/> of each copy.</summary>
    public readonly int[] Copies = new int[maxCopies];

    public int Id;

    /// <summary>The place in the chain, which also picks the slice of the image that the segment begins with.</summary>
    public int Number = -1;

    /// <summary>The format version that it was written in, which says where its records begin.</summary>
    public int Version = ExtentHeader.FormatVersion;

    /// <summary>The offset at which the last transaction that counts ends.</summary>
    public int End;

    /// <summary>Where the last record before the end begins. Only a mount sets this, to tell whole copies from dropped ones.</summary>
    public int LastRecordOffset;

    public bool HasCopyOn(int chip)
    {
        bool has = false;
        foreach (int copy in Copies)
        {
            has |= Place.IsWhole(copy) && Place.Chip(copy) == chip;
        }

        return has;
    }

    public int CountReadable(Roster roster)
    {
        int count = 0;
        foreach (int copy in Copies)
        {
            count += Place.IsWhole(copy) && roster.SocketAt(copy) != null ? 1 : 0;
        }

        return count;
    }
}
