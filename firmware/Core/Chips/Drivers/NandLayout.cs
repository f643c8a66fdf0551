using System;

namespace XorPod.Core.Chips.Drivers;

/// <summary>
/// Where a page of the address space lies in a NAND page: its data bytes, and then four spare bytes for each sector
/// of 512, from among those that the chip's ECC covers. The rest of the spare area, with the maker's bad-block mark, stays blank.
/// </summary>
internal sealed class NandLayout(int dataBytes, int spareBytes, int firstRunOffset, int runStrideBytes)
{
    public const int PagesPerBlock = 64;
    public const int LargestRawPageBytes = 4096 + 256;
    public const int RunBytes = 4;

    private const int SectorBytes = 512;

    public readonly int DataBytes = dataBytes;
    public readonly int SpareBytes = spareBytes;
    public readonly int Runs = dataBytes / SectorBytes;
    public readonly int PageBytes = dataBytes + (dataBytes / SectorBytes * RunBytes);

    public int BlockBytes => PagesPerBlock * PageBytes;

    /// <summary>Each sector has 16 spare bytes, of which the first four are not covered on most parts.</summary>
    public static NandLayout Usual(int dataBytes, int spareBytes) => new(dataBytes, spareBytes, 4, 16);

    /// <summary>The covered bytes, eight for each sector, fill the second quarter of the spare area.</summary>
    public static NandLayout Micron(int dataBytes) => new(dataBytes, dataBytes / 16, dataBytes / 64, 8);

    /// <summary>Puts the bytes that follow a page's data in their places in a spare area.</summary>
    public void Scatter(byte[] page, int pageOffset, byte[] spare)
    {
        for (int run = 0; run < Runs; run++)
        {
            Array.Copy(page, pageOffset + DataBytes + (run * RunBytes), spare, firstRunOffset + (run * runStrideBytes), RunBytes);
        }
    }

    /// <summary>Moves those bytes to the start of the spare area that begins at the offset.</summary>
    public void Gather(byte[] buffer, int spareOffset)
    {
        for (int run = 0; run < Runs; run++)
        {
            Array.Copy(buffer, spareOffset + firstRunOffset + (run * runStrideBytes), buffer, spareOffset + (run * RunBytes), RunBytes);
        }
    }
}
