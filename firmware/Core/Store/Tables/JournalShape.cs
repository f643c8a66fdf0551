using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Tables;

/// <summary>The journal's dimensions. Each segment's header carries them, since replay comes before anything else.</summary>
internal sealed class JournalShape(int imageChunks, int sliceChunks, int segmentRecords, int commitBytes, int unitBytes)
{
    public const int MaxImageChunks = 1 << 16;
    public const int MaxSegmentRecords = 255;
    public const int MaxRecordBytes = Slot.SizeBytes;
    public const int ChunksPerRecord = 4;

    /// <summary>What a full record holds for certain, beside its head, its checksum, a gap of a word and a split patch's head.</summary>
    public const int LeastPatchBytes = MaxRecordBytes - 24;

    public readonly int ImageChunks = imageChunks;
    public readonly int SliceChunks = sliceChunks;
    public readonly int SegmentRecords = segmentRecords;

    /// <summary>The most bytes of patches in one commit.</summary>
    public readonly int CommitBytes = commitBytes;
    public readonly int UnitBytes = unitBytes;

    public int SliceCount => Numbers.DivideUp(ImageChunks, SliceChunks);

    /// <summary>Where a group's first slot lies in its extent.</summary>
    public int FirstSlotOffset => Numbers.RoundUp(ExtentHeader.SizeBytes, UnitBytes);

    /// <summary>The room for a segment's records.</summary>
    public int RecordBytes => SegmentRecords * MaxRecordBytes;

    /// <summary>Where the records end, at the latest, in a segment of the current version.</summary>
    public int EndOffset => FirstRecordOffset(ExtentHeader.FormatVersion) + RecordBytes;

    public bool IsSound =>
        ImageChunks is > 0 and <= MaxImageChunks && SliceChunks > 0 && SliceChunks <= ImageChunks
        && SegmentRecords is > 1 and <= MaxSegmentRecords && CommitBytes > 0 && CommitBytes < SegmentRecords * MaxRecordBytes
        && UnitBytes > 0 && MaxRecordBytes % UnitBytes == 0
        && Numbers.DivideUp(SliceChunks, ChunksPerRecord) + RecordsFor(CommitBytes) <= SegmentRecords;

    public static int RecordsFor(int patchBytes) => Numbers.Max(1, Numbers.DivideUp(patchBytes, LeastPatchBytes));

    public static JournalShape From(ExtentHeader header) => new(
        header[HeaderField.ImageChunks],
        header[HeaderField.SliceChunks],
        header[HeaderField.SegmentRecords],
        header[HeaderField.CommitBytes],
        header[HeaderField.UnitBytes]);

    public int FirstRecordOffset(int version) =>
        version == ExtentHeader.FirstVersion ? FirstSlotOffset : Numbers.RoundUp(ExtentHeader.WithPrefaceBytes, UnitBytes);

    public void Put(ExtentHeader header)
    {
        header[HeaderField.ImageChunks] = ImageChunks;
        header[HeaderField.SliceChunks] = SliceChunks;
        header[HeaderField.SegmentRecords] = SegmentRecords;
        header[HeaderField.CommitBytes] = CommitBytes;
    }
}
