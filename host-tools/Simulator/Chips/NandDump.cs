using XorPod.Simulator.Parts;

namespace XorPod.Simulator.Chips;

/// <summary>Tells from a chip's file which NAND part wrote it. The length cannot, as parts of one size differ in their pages.</summary>
internal static class NandDump
{
    private const int BlocksSearched = 8;

    /// <summary>A part whose ECC finds one of the file's first pages sound, or null.</summary>
    public static PartModel? PartOf(string path)
    {
        using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

        // The W25N01GV is left to the guess by length, so its page counts only in a file that is too long for it.
        foreach ((string name, NandPart nand) in NandCatalog.Parts.OrderByDescending(entry => entry.Part.Blocks))
        {
            // A file that ends within a block grows as it is written, and may be of the largest part.
            (long blocks, long rest) = Math.DivRem(file.Length, nand.RawBlockBytes);
            bool fits = blocks <= nand.Blocks && (rest > 0 || blocks % nand.Dies == 0) && (nand.EccBits > 1 || blocks > 1024);
            if (fits && HasSoundPage(file, nand))
            {
                return PartCatalog.Get(name, rest == 0 ? blocks * NandPart.PagesPerBlock * nand.DataBytes : null);
            }
        }

        return null;
    }

    private static bool HasSoundPage(FileStream file, NandPart nand)
    {
        byte[] page = new byte[nand.RawPageBytes];
        for (int block = 0; block < BlocksSearched; block++)
        {
            file.Position = (long)block * nand.RawBlockBytes;
            if (file.ReadAtLeast(page, page.Length, throwOnEndOfStream: false) == page.Length
                && page.AsSpan(nand.DataBytes).ContainsAnyExcept(Cells.Blank, (byte)0) && new NandEcc(nand).Correct(page) == 0)
            {
                return true;
            }
        }

        return false;
    }
}
