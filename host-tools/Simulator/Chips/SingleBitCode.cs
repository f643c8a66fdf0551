using System.Buffers.Binary;
using System.IO.Hashing;

namespace XorPod.Simulator.Chips;

/// <summary>A CRC-32, which mends one bit and detects more. Saved W25N01GV chips hold it, so it cannot change.</summary>
internal sealed class SingleBitCode(int sectorBytes) : ISectorCode
{
    // Makes the check bits of a blank sector blank.
    private readonly uint _blankOffset = ~Crc32.HashToUInt32([.. Enumerable.Repeat(Cells.Blank, sectorBytes)]);
    private readonly Lazy<Dictionary<uint, int>> _bitOfSyndrome = new(() => Syndromes(sectorBytes));

    public void Seal(ReadOnlySpan<byte> sector, Span<byte> check) => BinaryPrimitives.WriteUInt32LittleEndian(check, CheckBits(sector));

    public int Correct(Span<byte> sector, Span<byte> check)
    {
        uint syndrome = CheckBits(sector) ^ BinaryPrimitives.ReadUInt32LittleEndian(check);
        if (syndrome == 0)
        {
            return 0;
        }

        if (!_bitOfSyndrome.Value.TryGetValue(syndrome, out int bit))
        {
            return ISectorCode.Uncorrectable;
        }

        ref byte wrong = ref bit / 8 < sectorBytes ? ref sector[bit / 8] : ref check[(bit / 8) - sectorBytes];
        wrong ^= (byte)(1 << (bit % 8));
        return 1;
    }

    // The check bits are numbered on from the sector's.
    private static Dictionary<uint, int> Syndromes(int sectorBytes)
    {
        byte[] sector = new byte[sectorBytes];
        uint ofZeros = Crc32.HashToUInt32(sector);
        Dictionary<uint, int> bits = Enumerable.Range(0, 32).ToDictionary(bit => 1u << bit, bit => (8 * sectorBytes) + bit);
        for (int bit = 0; bit < 8 * sectorBytes; bit++)
        {
            sector[bit / 8] = (byte)(1 << (bit % 8));
            bits.Add(Crc32.HashToUInt32(sector) ^ ofZeros, bit);
            sector[bit / 8] = 0;
        }

        return bits;
    }

    private uint CheckBits(ReadOnlySpan<byte> sector) => Crc32.HashToUInt32(sector) ^ _blankOffset;
}
