using XorPod.Core.Store.Media;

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
}
