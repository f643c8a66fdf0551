namespace XorPod.Simulator.Parts;

/// <summary>Where each erase works, on a NOR part whose 4 KiB erase does not work everywhere.</summary>
internal sealed class SectorMap
{
    private const int SmallBytes = 4096;

    // Sizes are powers of two, so a set of them is their sum.
    private const int AllSizes = -1;
    private const int LargeSizes = -2 * SmallBytes;

    private readonly (long End, int Sizes)[] _regions;

    private SectorMap(params (long End, int Sizes)[] regions) => _regions = regions;

    /// <summary>As on the S25FL127S: sixteen small sectors at the start, which a large erase clears too.</summary>
    public static SectorMap Unlisted() => new((16 * SmallBytes, AllSizes), (long.MaxValue, LargeSizes));

    /// <summary>As on the S25HL512T: small sectors in place of half of the first large one, whose erase leaves them alone.</summary>
    public static SectorMap Overlaid(int largeBytes) => new((largeBytes / 2, SmallBytes), (long.MaxValue, LargeSizes));

    /// <summary>The first map of a sector map table, or null if it has none for a chip of this size.</summary>
    /// <param name="sizeOfType">The bytes of each of the four erase types.</param>
    public static SectorMap? Listed(ReadOnlySpan<uint> table, int[] sizeOfType, long chipBytes)
    {
        // Commands that ask the chip for its map come first, of two DWORDs each.
        while (table.Length > 2 && (table[0] & 2) == 0)
        {
            table = table[2..];
        }

        int count = table.IsEmpty || (table[0] & 2) == 0 ? 0 : (byte)(table[0] >> 16) + 1;
        if (count == 0 || count >= table.Length)
        {
            return null;
        }

        List<(long End, int Sizes)> regions = [];
        long end = 0;
        foreach (uint region in table.Slice(1, count))
        {
            end += 256L * ((region >> 8) + 1);
            regions.Add((end, sizeOfType.Where((_, type) => ((region >> type) & 1) == 1).Aggregate(0, (sizes, size) => sizes | size)));
        }

        return end == chipBytes ? new([.. regions]) : null;
    }

    public bool Allows(int address, int eraseBytes) => (_regions.First(region => address < region.End).Sizes & eraseBytes) != 0;

    /// <summary>What an allowed erase clears: its aligned block, but for small sectors that lie over either end.</summary>
    public (int Start, int End) Reach(int address, int eraseBytes)
    {
        int start = address - (address % eraseBytes);
        int end = start + eraseBytes;
        while (start + SmallBytes <= address && !Allows(start, eraseBytes))
        {
            start += SmallBytes;
        }

        while (end - SmallBytes > address && !Allows(end - 1, eraseBytes))
        {
            end -= SmallBytes;
        }

        return (start, end);
    }
}
