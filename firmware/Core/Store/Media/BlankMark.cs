using System;
using XorPod.Core.Platform;

namespace XorPod.Core.Store.Media;

/// <summary>
/// Twelve bytes that say that a chip was found blank. An erase that a power cut tears can leave anything behind, which would pass for
/// somebody's data. So this is programmed before a blank chip's first erase, and stays until the chip has a label.
/// The bytes never vary, so a torn mark can be told from data too.
/// </summary>
internal sealed class BlankMark
{
    public const int SizeBytes = 12;
    public const int ChecksumOffset = 8;

    public readonly byte[] Bytes = new byte[SizeBytes];

    public BlankMark(IChecksum checksum)
    {
        // It begins like a header, so that on erased cells every release takes it for a torn label.
        Numbers.PutWord(Bytes, (int)HeaderField.Magic, ExtentHeader.Magic);
        Numbers.PutWord(Bytes, (int)HeaderField.Version, ExtentHeader.FirstVersion);
        Numbers.PutWord(Bytes, ChecksumOffset, (int)checksum.Crc32(Bytes, 0, ChecksumOffset));
    }

    public bool IsIn(byte[] sample) => Matches(sample, countsExtraBits: true);

    /// <summary>Whether programming, which only clears bits, could turn the sample's start into the mark.</summary>
    public bool CanBeProgrammedOver(byte[] sample) => Matches(sample, countsExtraBits: false);

    /// <summary>Takes out whatever a torn mark has left on cells that were zero.</summary>
    public void RemoveFrom(byte[] sample)
    {
        for (int offset = 0; offset < SizeBytes; offset += 4)
        {
            Numbers.PutWord(sample, offset, BitConverter.ToInt32(sample, offset) & ~BitConverter.ToInt32(Bytes, offset));
        }
    }

    private bool Matches(byte[] sample, bool countsExtraBits)
    {
        bool matches = true;
        for (int offset = 0; offset < SizeBytes && matches; offset += 4)
        {
            int word = BitConverter.ToInt32(Bytes, offset);
            matches = (BitConverter.ToInt32(sample, offset) & (countsExtraBits ? -1 : word)) == word;
        }

        return matches;
    }
}
