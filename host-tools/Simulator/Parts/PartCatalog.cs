using XorPod.Core.Chips;
using XorPod.Simulator.Chips;

namespace XorPod.Simulator.Parts;

/// <summary>The parts that the simulator knows by name. Each can be had in other sizes, to keep experiments small.</summary>
internal static class PartCatalog
{
    public const string DefaultName = "w25q128jv";
    public const int FlashCycles = 100_000;

    private const int KiB = 1 << 10;
    private const int MiB = 1 << 20;

    private static readonly (string Name, int Bytes, Func<string, long, PartModel> Build)[] Parts =
    [
        (DefaultName, 16 * MiB, (name, bytes) => Nor(name, 0xEF4018, bytes, 700, 45, 150)),
        ("w25q256jv", 32 * MiB, (name, bytes) => Nor(name, 0xEF4019, bytes, 400, 45, 150)),
        ("mx25l12833f", 16 * MiB, (name, bytes) => Nor(name, 0xC22018, bytes, 330, 25, 250)),
        ("mx25l12805d", 16 * MiB, NorWithoutSfdp),
        ("gd25q128e", 16 * MiB, (name, bytes) => Nor(name, 0xC84018, bytes, 500, 45, 250)),
        ("w25n01gv", 128 * MiB, Nand),
        ("w25n01gv-it", 128 * MiB, (name, bytes) => Nand(name, bytes) with { StartsInContinuousRead = true }),
        ("p5q", 16 * MiB, Pcm),
        ("mb85rs2mta", 256 * KiB, (name, bytes) => Ram(name, 0x047F40 | (SizeLog2(name, bytes, 8 * KiB) - 10), bytes)),
        ("mr25h40", 512 * KiB, (name, bytes) => Ram(name, 0, 1 << SizeLog2(name, bytes, 8 * KiB))),
    ];

    public static IEnumerable<string> Names => Parts.Select(part => part.Name);

    /// <summary>The part in its real size, or in another, which for NAND leaves out the spare areas.</summary>
    public static PartModel Get(string name = DefaultName, long? sizeBytes = null)
    {
        string wanted = name.Trim().ToLowerInvariant() switch
        {
            "nor" => DefaultName,
            "nand" => "w25n01gv",
            "pcm" or "np5q128a" or "np5q128a13" => "p5q",
            "fram" or "mb85rs2mt" => "mb85rs2mta",
            "mram" => "mr25h40",
            string other => other,
        };
        int index = Array.FindIndex(Parts, part => part.Name == wanted);
        return index >= 0
            ? Parts[index].Build(wanted, sizeBytes ?? Parts[index].Bytes)
            : throw new ArgumentException($"There is no part '{name}'. Choose from {string.Join(", ", Names)}.");
    }

    private static PartModel Nor(string name, int id, long bytes, int programMicroseconds, int sectorMilliseconds, int blockMilliseconds)
    {
        bool large = bytes > 16 * MiB;
        var part = new PartModel
        {
            Name = name,
            Kind = ChipKind.Nor,
            JedecId = id,
            RawBytes = Units(name, bytes, 64 * KiB, 256 * MiB) * 64 * KiB,
            ProgramMicroseconds = programMicroseconds,
            Erases =
            [
                new(4 * KiB, 0x20, 1000 * sectorMilliseconds, large ? 0x21 : 0),
                new(32 * KiB, 0x52, 800 * blockMilliseconds),
                new(64 * KiB, 0xD8, 1000 * blockMilliseconds, large ? 0xDC : 0),
            ],
            RatedCycles = FlashCycles,
            FourByte = large ? FourByteSupport.Mode | FourByteSupport.Opcodes : FourByteSupport.None,
            HasPowerDown = true,
            HasReset = true,
        };
        return part with { Sfdp = SfdpTable.Describing(part) };
    }

    private static PartModel NorWithoutSfdp(string name, long bytes)
    {
        PartModel part = Nor(name, 0xC22000 | SizeLog2(name, bytes, 64 * KiB), bytes, 1400, 60, 700);
        return part with { Sfdp = [], Erases = [part.Erases[0], part.Erases[2]], HasReset = false };
    }

    private static PartModel Nand(string name, long bytes) => new()
    {
        Name = name,
        Kind = ChipKind.Nand,
        JedecId = 0xEFAA21,
        RawBytes = Units(name, bytes, 128 * KiB, 128 * MiB) * NandModel.BlockBytes,
        PageBytes = NandEcc.RawPageBytes,
        ProgramMicroseconds = 250,
        Erases = [new(NandModel.BlockBytes, 0xD8, 2000)],
        RatedCycles = FlashCycles,
    };

    private static PartModel Pcm(string name, long bytes) => new()
    {
        Name = name,
        Kind = ChipKind.Pcm,
        JedecId = 0x20DA00 | SizeLog2(name, bytes, 64 * KiB),
        RawBytes = (int)bytes,
        PageBytes = 64,
        ProgramMicroseconds = 120,
        RatedCycles = 1_000_000,
    };

    private static PartModel Ram(string name, int id, long bytes) =>
        new() { Name = name, Kind = ChipKind.Ram, JedecId = id, RawBytes = (int)bytes, HasPowerDown = true };

    private static int Units(string name, long bytes, int unitBytes, int largestBytes) =>
        bytes > 0 && bytes <= largestBytes && bytes % unitBytes == 0
            ? (int)(bytes / unitBytes)
            : throw new ArgumentException($"The size of a {name} must be a multiple of {unitBytes / KiB} KiB, up to {largestBytes / MiB} MiB.");

    private static int SizeLog2(string name, long bytes, int smallestBytes) =>
        long.IsPow2(bytes) && bytes >= smallestBytes && bytes <= 16 * MiB
            ? (int)long.Log2(bytes)
            : throw new ArgumentException($"The size of a {name} must be a power of two from {smallestBytes / KiB} KiB to 16 MiB.");
}
