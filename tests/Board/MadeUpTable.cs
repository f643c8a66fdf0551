using System.Runtime.InteropServices;
using XorPod.Simulator.Parts;

namespace XorPod.Board.Tests;

/// <summary>A JESD216 table of nine DWORDs, with the traits that a test asks for.</summary>
internal sealed record MadeUpTable(int SizeBytes)
{
    /// <summary>Each erase type's size as a power of two, and its opcode.</summary>
    public (int SizeLog2, int Opcode)[] Erases { get; init; } = [(12, 0x20), (16, 0xD8)];

    public bool Is4KiBUniform { get; init; } = true;

    public bool HasFourByteMode { get; init; }

    /// <summary>Each map's regions, as their sizes and their erase types by bit. With none, the dump ends before its table.</summary>
    public (int Bytes, uint Types)[][] Maps { get; init; }

    public byte[] Bytes()
    {
        uint[] basic = new uint[9];
        basic[0] = 0xFF8020E4u | (Is4KiBUniform ? 1u : 3u) | (HasFourByteMode ? 1u << 17 : 0);
        basic[1] = (uint)((8L * SizeBytes) - 1);
        foreach ((int type, (int sizeLog2, int opcode)) in Erases.Index())
        {
            basic[7 + (type / 2)] |= (uint)(sizeLog2 | (opcode << 8)) << (16 * (type % 2));
        }

        // Where there is a choice, a command that reads a register comes first.
        List<uint> map = Maps is { Length: > 1 } ? [0x08FF65FD, 0x00000004] : [];
        foreach ((int number, (int Bytes, uint Types)[] regions) in (Maps ?? []).Index())
        {
            map.Add(0xFF0000FEu | (uint)((regions.Length - 1) << 16) | (uint)(number << 8) | (number == Maps.Length - 1 ? 1u : 0));
            map.AddRange(regions.Select(region => (uint)(((region.Bytes / 256) - 1) << 8) | 0xF0 | region.Types));
        }

        return
        [
            .. "SFDP"u8, 0, 1, (byte)(Maps is null ? 0 : 1), 0xFF,
            0x00, 0, 1, 9, 24, 0, 0, 0xFF,
            0x81, 0, 1, (byte)(map.Count > 0 ? map.Count : 22), 60, 0, 0, 0xFF,
            .. MemoryMarshal.AsBytes<uint>([.. basic, .. map]),
        ];
    }

    public PartModel Part(int id, long? trueBytes = null) => SfdpTable.PartFrom(Bytes(), id, trueBytes);
}
