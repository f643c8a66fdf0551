using System.Buffers.Binary;
using System.IO.Hashing;

namespace XorPod.Simulator.Chips;

/// <summary>
/// A code of the W25N01GV's strength, in its place in the spare area: it mends one bit in each 512 data bytes and
/// their four spare bytes, and detects more. Winbond's own code is not published, so this one is a CRC-32.
/// </summary>
internal static class NandEcc
{
    public const int DataBytes = 2048;
    public const int RawPageBytes = 2112;
    public const int Corrected = 0x10;
    public const int Uncorrectable = 0x20;

    private const int Sectors = 4;
    private const int SectorBytes = 512;
    private const int CoveredBytes = SectorBytes + 4;

    // Makes the check bits of a blank sector blank.
    private static readonly uint BlankOffset = ~Crc32.HashToUInt32([.. Enumerable.Repeat(Cells.Blank, CoveredBytes)]);
    private static readonly Lazy<Dictionary<uint, int>> BitOfSyndrome = new(Syndromes);

    public static void Seal(Span<byte> page)
    {
        for (int sector = 0; sector < Sectors; sector++)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(page[(SpareAt(sector) + 8)..], CheckBits(page, sector));
        }
    }

    /// <summary>Mends what it can, and returns the ECC bits of the status register.</summary>
    public static int Correct(Span<byte> page)
    {
        int status = 0;
        for (int sector = 0; sector < Sectors; sector++)
        {
            uint syndrome = CheckBits(page, sector) ^ BinaryPrimitives.ReadUInt32LittleEndian(page[(SpareAt(sector) + 8)..]);
            if (syndrome != 0 && BitOfSyndrome.Value.TryGetValue(syndrome, out int bit))
            {
                int offset = bit / 8;
                page[offset < SectorBytes ? (sector * SectorBytes) + offset : SpareAt(sector) + 4 + offset - SectorBytes] ^= (byte)(1 << (bit % 8));
                status = Math.Max(status, Corrected);
            }
            else if (syndrome != 0)
            {
                status = Uncorrectable;
            }
        }

        return status;
    }

    private static int SpareAt(int sector) => DataBytes + (16 * sector);

    private static uint CheckBits(ReadOnlySpan<byte> page, int sector)
    {
        Span<byte> covered = stackalloc byte[CoveredBytes];
        page.Slice(sector * SectorBytes, SectorBytes).CopyTo(covered);
        page.Slice(SpareAt(sector) + 4, 4).CopyTo(covered[SectorBytes..]);
        return Crc32.HashToUInt32(covered) ^ BlankOffset;
    }

    // The check bits follow the covered spare bytes, so they are numbered on from them.
    private static Dictionary<uint, int> Syndromes()
    {
        byte[] covered = new byte[CoveredBytes];
        uint ofZeros = Crc32.HashToUInt32(covered);
        Dictionary<uint, int> bits = Enumerable.Range(0, 32).ToDictionary(bit => 1u << bit, bit => (8 * CoveredBytes) + bit);
        for (int bit = 0; bit < 8 * CoveredBytes; bit++)
        {
            covered[bit / 8] = (byte)(1 << (bit % 8));
            bits.Add(Crc32.HashToUInt32(covered) ^ ofZeros, bit);
            covered[bit / 8] = 0;
        }

        return bits;
    }
}
