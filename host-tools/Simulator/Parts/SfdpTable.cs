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

    private static readonly int[] EraseUnitMicroseconds = [1_000, 16_000, 128_000, 1_000_000];

    public static byte[] Describing(PartModel part)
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

        byte[] table = [.. "SFDP"u8, 6, 1, 0, 0xFF, 0x00, 6, 1, 16, BasicAddress, 0, 0, 0xFF, .. Enumerable.Repeat((byte)0xFF, BasicAddress - 16 + 64)];
        for (int number = 1; number <= 16; number++)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(table.AsSpan(BasicAddress + (4 * (number - 1))), dwords[number]);
        }

        return table;
    }

    /// <summary>A NOR part that answers with this dump and behaves as it says.</summary>
    public static PartModel PartFrom(byte[] dump, int jedecId)
    {
        uint[] basic = dump.AsSpan().StartsWith("SFDP"u8)
            ? Table(dump, 0xFF00)
            : throw new FormatException("The dump does not begin with the SFDP signature, 53 46 44 50.");
        if (basic.Length <= 9)
        {
            throw new FormatException("The dump has no whole basic parameter table.");
        }

        double bytes = (basic[2] >> 31 == 0 ? basic[2] + 1.0 : Math.Pow(2, basic[2] & 0x7FFFFFFF)) / 8;
        if (bytes > 1 << 30 || bytes % (64 << 10) != 0)
        {
            throw new FormatException("The dump's size is not a multiple of 64 KiB up to 1 GiB, which is what can be simulated.");
        }

        bool hasTimes = basic.Length > 16;
        uint[] fourByte = Table(dump, 0xFF84) is [_, uint listed, not uint.MaxValue, ..] table && (listed & 0x41) == 0x41 ? table : [];
        FourByteSupport support = FourByteSupportOf(basic, bytes, fourByte.Length > 0);
        return new PartModel
        {
            Name = $"sfdp-{jedecId:x6}",
            Kind = ChipKind.Nor,
            JedecId = jedecId,
            RawBytes = (int)bytes,
            PageBytes = hasTimes ? 1 << (int)((basic[11] >> 4) & 15) : 256,
            ProgramMicroseconds = hasTimes ? (int)(((basic[11] >> 8) & 31) + 1) * ((basic[11] & 0x2000) == 0 ? 8 : 64) : 700,
            Erases = [.. EraseTypes(basic, fourByte, support).Where(erase => bytes % erase.Bytes == 0).OrderBy(erase => erase.Bytes)],
            RatedCycles = PartCatalog.FlashCycles,
            Sfdp = dump,
            FourByte = support,
            HasPowerDown = !hasTimes || basic[14] >> 31 == 0,
            HasReset = hasTimes,
        };
    }

    private static FourByteSupport FourByteSupportOf(uint[] basic, double bytes, bool listsOpcodes)
    {
        uint waysIn = basic.Length > 16 ? basic[16] >> 24 : 1;
        if (((basic[1] >> 17) & 3) == 2)
        {
            return FourByteSupport.Always;
        }

        return bytes <= ThreeByteLimit
            ? FourByteSupport.None
            : ((waysIn & 3) != 0 ? FourByteSupport.Mode : 0)
                | ((waysIn & 3) == 2 ? FourByteSupport.ModeNeedsWriteEnable : 0)
                | (listsOpcodes || (waysIn & 0x20) != 0 ? FourByteSupport.Opcodes : 0);
    }

    private static IEnumerable<EraseType> EraseTypes(uint[] basic, uint[] fourByte, FourByteSupport support)
    {
        for (int type = 0; type < 4; type++)
        {
            uint pair = basic[8 + (type / 2)] >> (16 * (type % 2));
            (int sizeLog2, int opcode) = ((byte)pair, (byte)(pair >> 8));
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
                longest = [0, .. Enumerable.Range(0, count).Select(index => BinaryPrimitives.ReadUInt32LittleEndian(dump.AsSpan(address + (4 * index))))];
            }
        }

        return longest;
    }
}
