using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Journaling;

/// <summary>The journal's dimensions. Each segment's header carries them, since replay comes before anything else.</summary>
internal sealed class JournalShape(int imageChunks, int sliceChunks, int segmentRecords, int commitBytes, int unitBytes)
{
    public const int MaxImageChunks = 1 << 16;
    public const int MaxSegmentRecords = 255;

    public readonly int ImageChunks = imageChunks;
    public readonly int SliceChunks = sliceChunks;
    public readonly int SegmentRecords = segmentRecords;

    /// <summary>The most bytes of patches in one commit.</summary>
    public readonly int CommitBytes = commitBytes;
    public readonly int UnitBytes = unitBytes;

    public int SliceCount => Numbers.DivideUp(ImageChunks, SliceChunks);

    public int FirstOffset => Numbers.RoundUp(ExtentHeader.SizeBytes, UnitBytes);

    public int EndOffset => FirstOffset + (SegmentRecords * Record.MaxBytes);

    public bool IsSound =>
        ImageChunks is > 0 and <= MaxImageChunks && SliceChunks > 0 && SliceChunks <= ImageChunks
        && SegmentRecords is > 1 and <= MaxSegmentRecords && CommitBytes > 0 && CommitBytes < SegmentRecords * Record.MaxBytes
        && UnitBytes > 0 && Record.MaxBytes % UnitBytes == 0
        && Numbers.DivideUp(SliceChunks, Record.ChunksPerRecord) + Record.CountFor(CommitBytes) <= SegmentRecords;

    public static JournalShape From(ExtentHeader header) => new(
        header[HeaderField.ImageChunks],
        header[HeaderField.SliceChunks],
        header[HeaderField.SegmentRecords],
        header[HeaderField.CommitBytes],
        header[HeaderField.UnitBytes]);

    public void Put(ExtentHeader header)
    {
        header[HeaderField.ImageChunks] = ImageChunks;
        header[HeaderField.SliceChunks] = SliceChunks;
        header[HeaderField.SegmentRecords] = SegmentRecords;
        header[HeaderField.CommitBytes] = CommitBytes;
    }
}
