using XorPod.Core.Chips;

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
        .. NandCatalog.Parts.Select(entry => NandEntry(entry.Name, entry.Part)),
        ("p5q", 16 * MiB, Pcm),
        ("mb85rs2mta", 256 * KiB, (name, bytes) => Ram(name, 0x047F40 | (SizeLog2(name, bytes, 8 * KiB) - 10), bytes)),
        ("fm25v02a", 32 * KiB, (name, bytes) => Infineon(name, bytes, 0x08, isBackwards: false)),
        ("fm25v10", 128 * KiB, (name, bytes) => Infineon(name, bytes, 0x00, isBackwards: false)),
        ("fm25v20a", 256 * KiB, (name, bytes) => Infineon(name, bytes, 0x08, isBackwards: false)),
        ("cy15b104q", 512 * KiB, (name, bytes) => Infineon(name, bytes, 0x08, isBackwards: false)),
        ("cy15b102qn", 256 * KiB, (name, bytes) => Infineon(name, bytes, 0x00, isBackwards: true)),
        ("cy15b116qn", 2 * MiB, (name, bytes) => Infineon(name, bytes, 0x03, isBackwards: true)),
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
        return part with { Sfdp = SfdpTable.Describing(part, isResized: bytes != 1L << (id & 0xFF)) };
    }

    private static PartModel NorWithoutSfdp(string name, long bytes)
    {
        PartModel part = Nor(name, 0xC22000 | SizeLog2(name, bytes, 64 * KiB), bytes, 1400, 60, 700);
        return part with { Sfdp = [], Erases = [part.Erases[0], part.Erases[2]], HasReset = false };
    }

    private static (string, int, Func<string, long, PartModel>) NandEntry(string name, NandPart nand) =>
        (name, nand.Blocks * NandPart.PagesPerBlock * nand.DataBytes, (_, bytes) => Nand(name, nand, bytes));

    private static PartModel Nand(string name, NandPart nand, long bytes)
    {
        int blockBytes = NandPart.PagesPerBlock * nand.DataBytes;
        int blocks = nand.Dies * Units(name, bytes, nand.Dies * blockBytes, nand.Blocks * blockBytes);
        return new PartModel
        {
            Name = name,
            Kind = ChipKind.Nand,
            JedecId = (nand.Id[0] << 16) | (nand.Id[1] << 8) | nand.Id.ElementAtOrDefault(2),
            RawBytes = blocks * nand.RawBlockBytes,
            PageBytes = nand.RawPageBytes,
            ProgramMicroseconds = nand.ProgramMicroseconds,
            Erases = [new(nand.RawBlockBytes, 0xD8, nand.EraseMicroseconds)],
            RatedCycles = nand.RatedCycles,

            // Only a parameter page can tell the firmware of another size than the id's.
            Nand = blocks == nand.Blocks ? nand : nand with { Blocks = blocks, Units = 1, HasParameterPage = true },
        };
    }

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

    // The older parts count from 21 for 16 KiB to 26. Excelon parts, which alone answer backwards, have 2A for 256 KiB, then every second.
    private static PartModel Infineon(string name, long bytes, byte revision, bool isBackwards)
    {
        int sizeLog2 = SizeLog2(name, bytes, 16 * KiB, largestMiB: 2);
        bool isExcelon = sizeLog2 > 19 || (isBackwards && sizeLog2 >= 18);
        int device = isExcelon ? 0x2A + (2 * (sizeLog2 - 18)) : 0x21 + sizeLog2 - 14;
        byte[] id = [0x7F, 0x7F, 0x7F, 0x7F, 0x7F, 0x7F, 0xC2, (byte)device, revision];
        PartModel part = Ram(name, 0xC20000 | (device << 8) | revision, bytes);
        return part with { LongId = isBackwards ? [.. Enumerable.Reverse(id)] : id, HasPowerDown = !isExcelon };
    }

    private static int Units(string name, long bytes, int unitBytes, int largestBytes) =>
        bytes > 0 && bytes <= largestBytes && bytes % unitBytes == 0
            ? (int)(bytes / unitBytes)
            : throw new ArgumentException(
                $"The size of a {name} must be a multiple of {unitBytes / KiB} KiB, up to {largestBytes / MiB} MiB.");

    private static int SizeLog2(string name, long bytes, int smallestBytes, int largestMiB = 16) =>
        long.IsPow2(bytes) && bytes >= smallestBytes && bytes <= largestMiB * MiB
            ? (int)long.Log2(bytes)
            : throw new ArgumentException(
                $"The size of a {name} must be a power of two from {smallestBytes / KiB} KiB to {largestMiB} MiB.");
}
