namespace XorPod.Core.Store.Media;

/// <summary>The byte offsets of an extent header's 32-bit fields.</summary>
internal enum HeaderField
{
    Magic = 0,
    Version = 4,
    Kind = 8,

    /// <summary>0 on a chip that has been burnt in and belongs to no array.</summary>
    ArrayId = 12,
    Chip = 16,
    ChipSerial = 20,
    Socket = 24,
    Address = 28,
    ExtentBytes = 32,
    UnitBytes = 36,
    EraseCount = 40,

    /// <summary>The serial number of the journal segment that was newest when the header was written.</summary>
    Stamp = 44,

    /// <summary>Burn-in passes times 256, plus the <see cref="BurnInVerdict"/>.</summary>
    BurnIn = 48,

    /// <summary>The id of the group or the segment. From here on, a label's fields are burn-in's to use.</summary>
    Owner = 52,

    /// <summary>The device within the group, or the segment's place in its chain.</summary>
    Number = 56,
    PreviousSegment = 60,
    PreviousEnd = 64,
    ImageChunks = 68,
    SliceChunks = 72,
    SegmentRecords = 76,
    CommitBytes = 80,

    // An extent that is no segment has the writer's lineage in place of those, so that it shows which history wrote it.
    Session = PreviousSegment,
    ChangeSession = PreviousEnd,
    ChangeCount = ImageChunks,
    ChangeCountBefore = SliceChunks,
    ChangeSerial = CommitBytes,

    // Only in a guard, where the usual places hold what stops the first release.
    GuardedKind = 84,
    GuardedStamp = 88,
    Checksum = 92,

    /// <summary>Past the header, in a segment of version 2: where the preface's CRC lies.</summary>
    PrefaceEnd = 96,
}
