using System.Buffers.Binary;
using XorPod.Core.Chips;

namespace XorPod.Simulator.Parts;

/// <summary>
/// JESD216 tables from the chip's side: writing one for a known part, and building a part from a real chip's dump.
/// It shares no code with the firmware's reader, so that each checks the other.
/// </summary>
internal static class SfdpTable
{
    private const int BasicAddress = 0x30;
    private const int ThreeByteLimit = 16 << 20;
    private const byte ResizedModel = 0x52;

    private static readonly int[] EraseUnitMicroseconds = [1_000, 16_000, 128_000, 1_000_000];

    /// <param name="isResized">Whether the part has another size than its id gives, which would otherwise put the size in doubt.</param>
    public static byte[] Describing(PartModel part, bool isResized)
    {
        bool large = part.RawBytes > ThreeByteLimit;
        uint[] dwords = new uint[17];
        dwords[1] = large ? 0xFF8220E5 : 0xFF8020E5;
        dwords[2] = (uint)((8L * part.RawBytes) - 1);
        dwords[10] = 6;
        foreach ((int type, EraseType erase) in part.Erases.Index())
        {
            dwords[8 + (type / 2)] |= (uint)(int.Log2(erase.Bytes) | (erase.Opcode << 8)) << (16 * (type % 2));
            int unit = erase.Microseconds > 32 * EraseUnitMicroseconds[1] ? 2 : 1;
            dwords[10] |= (uint)((unit << 5) | ((erase.Microseconds - 1) / EraseUnitMicroseconds[unit])) << (4 + (7 * type));
        }

        dwords[11] = (uint)(2 | (int.Log2(part.PageBytes) << 4) | (((part.ProgramMicroseconds - 1) / 64) << 8) | (1 << 13));
        dwords[14] = (0xB9 << 23) | (0xAB << 15) | 0x04;
        dwords[16] = large ? 0x21005000u : 0x00001000u;

        byte[] headers = [.. "SFDP"u8, 6, 1, 0, isResized ? ResizedModel : (byte)0xFF, 0x00, 6, 1, 16, BasicAddress, 0, 0, 0xFF];
        byte[] table = [.. headers, .. Enumerable.Repeat((byte)0xFF, BasicAddress - 16 + 64)];
        for (int number = 1; number <= 16; number++)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(table.AsSpan(BasicAddress + (4 * (number - 1))), dwords[number]);
        }

        return table;
    }

    /// <summary>A NOR part that answers with this dump and behaves as it says.</summary>
    /// <param name="sizeBytes">The part's true size, if that is not the table's.</param>
    public static PartModel PartFrom(byte[] dump, int jedecId, long? sizeBytes = null)
    {
        uint[] basic = dump.AsSpan().StartsWith("SFDP"u8)
            ? Table(dump, 0xFF00)
            : throw new FormatException("The dump does not begin with the SFDP signature, 53 46 44 50.");
        if (basic.Length <= 9)
        {
            throw new FormatException("The dump has no whole basic parameter table.");
        }

        double tableBytes = (basic[2] >> 31 == 0 ? basic[2] + 1.0 : Math.Pow(2, basic[2] & 0x7FFFFFFF)) / 8;
        double bytes = sizeBytes ?? tableBytes;
        if (bytes != tableBytes && !(double.IsPow2(bytes) && bytes is >= 64 << 10 and <= 1 << 30))
        {
            throw new ArgumentException("The size of a dump's part must be the table's, or a power of two from 64 KiB to 1 GiB.");
        }

        if (bytes > 1 << 30 || bytes < 64 << 10 || bytes % (64 << 10) != 0)
        {
            throw new FormatException("The dump's size is not a multiple of 64 KiB up to 1 GiB, which is what can be simulated.");
        }

        bool hasTimes = basic.Length > 16;
        uint[] fourByte = Table(dump, 0xFF84) is [_, uint listed, not uint.MaxValue, ..] table && (listed & 0x41) == 0x41 ? table : [];
        FourByteSupport support = FourByteSupportOf(basic, Math.Max(bytes, tableBytes), fourByte.Length > 0);
        EraseType[] erases =
            [.. EraseTypes(basic, fourByte, support).Where(erase => bytes % erase.Bytes == 0).OrderBy(erase => erase.Bytes)];
        return new PartModel
        {
            Name = $"sfdp-{jedecId:x6}",
            Kind = ChipKind.Nor,
            JedecId = jedecId,
            RawBytes = (int)bytes,
            PageBytes = hasTimes ? 1 << (int)((basic[11] >> 4) & 15) : 256,
            ProgramMicroseconds = hasTimes ? (int)(((basic[11] >> 8) & 31) + 1) * ((basic[11] & 0x2000) == 0 ? 8 : 64) : 700,
            Erases = erases,
            Sectors = SectorsOf(dump, basic, erases, (long)bytes),
            MayOverstateSize = bytes < tableBytes || bytes < SizeThatIdSuggests(jedecId),
            RatedCycles = PartCatalog.FlashCycles,
            Sfdp = dump,
            FourByte = support,
            HasPowerDown = !hasTimes || basic[14] >> 31 == 0,
            HasReset = hasTimes,
        };
    }

    /// <summary>The most that anyone could read into the id's last byte, which counts either in hex or as if in decimal.</summary>
    private static double SizeThatIdSuggests(int jedecId) => (byte)jedecId switch
    {
        <= 0x16 when jedecId >> 8 == 0x0102 => Math.Pow(2, (byte)jedecId + 1),
        < 0x20 => Math.Pow(2, (byte)jedecId),
        <= 0x22 => Math.Pow(2, (byte)jedecId - 6),
        _ => 0,
    };

    private static SectorMap? SectorsOf(byte[] dump, uint[] basic, EraseType[] erases, long bytes)
    {
        uint[] map = Table(dump, 0xFF81);
        if (erases.Length == 0 || (basic[1] & 3) == 1 || (map.Length == 0 && (basic[1] & 3) != 3))
        {
            return null;
        }

        int[] sizeOfType =
            [.. Enumerable.Range(0, 4).Select(type => ErasePair(basic, type).SizeLog2).Select(log => log > 0 ? 1 << log : 0)];

        // A dump may end before the map that its header announces.
        return map.Length == 0
            ? SectorMap.Unlisted()
            : SectorMap.Listed(map.AsSpan(1), sizeOfType, bytes) ?? SectorMap.Overlaid(erases[^1].Bytes);
    }

    private static (int SizeLog2, int Opcode) ErasePair(uint[] basic, int type)
    {
        uint pair = basic[8 + (type / 2)] >> (16 * (type % 2));
        return ((byte)pair, (byte)(pair >> 8));
    }

    private static FourByteSupport FourByteSupportOf(uint[] basic, double bytes, bool listsOpcodes)
    {
        uint waysIn = basic.Length > 16 ? basic[16] >> 24 : 1;
        if (((basic[1] >> 17) & 3) == 2)
        {
            return FourByteSupport.Always;
        }

        return bytes <= ThreeByteLimit && ((basic[1] >> 17) & 3) == 0
            ? FourByteSupport.None
            : ((waysIn & 3) != 0 ? FourByteSupport.Mode : 0)
                | ((waysIn & 3) == 2 ? FourByteSupport.ModeNeedsWriteEnable : 0)
                | (listsOpcodes || (waysIn & 0x20) != 0 ? FourByteSupport.Opcodes : 0);
    }

    private static IEnumerable<EraseType> EraseTypes(uint[] basic, uint[] fourByte, FourByteSupport support)
    {
        for (int type = 0; type < 4; type++)
        {
            (int sizeLog2, int opcode) = ErasePair(basic, type);
            uint time = basic.Length > 16 ? basic[10] >> (4 + (7 * type)) : sizeLog2 <= 12 ? 0x22u : 0x29u;
            int fourByteOpcode = fourByte.Length > 0
                ? (fourByte[1] & (0x200 << type)) != 0 ? (byte)(fourByte[2] >> (8 * type)) : 0
                : opcode switch { 0x20 => 0x21, 0xD8 => 0xDC, _ => 0 };
            if (sizeLog2 is >= 8 and <= 24)
            {
                int microseconds = (int)((time & 31) + 1) * EraseUnitMicroseconds[(time >> 5) & 3];
                yield return new(1 << sizeLog2, opcode, microseconds, support.HasFlag(FourByteSupport.Opcodes) ? fourByteOpcode : 0);
            }
        }
    }

    /// <summary>As many of a table's DWORDs as the dump holds, indexed from 1 as the standard numbers them.</summary>
    private static uint[] Table(byte[] dump, int id)
    {
        uint[] longest = [];
        for (int at = 8; at + 8 <= dump.Length && at <= 8 * (dump[6] + 1); at += 8)
        {
            int address = BinaryPrimitives.ReadInt32LittleEndian(dump.AsSpan(at + 4)) & 0xFFFFFF;
            int count = Math.Clamp((dump.Length - address) / 4, 0, dump[at + 3]);
            if (((dump[at + 7] << 8) | dump[at]) == id && count >= longest.Length - 1)
            {
                IEnumerable<int> places = Enumerable.Range(0, count).Select(index => address + (4 * index));
                longest = [0, .. places.Select(place => BinaryPrimitives.ReadUInt32LittleEndian(dump.AsSpan(place)))];
            }
        }

        return longest;
    }
}
