using XorPod.Simulator;
using XorPod.Simulator.Parts;

namespace XorPod.Board.Tests;

/// <summary>Parts of the catalog in about the size that a test asks for.</summary>
internal static class SmallParts
{
    /// <summary>NAND gets at least so many blocks, and Infineon's ids end at 2 MiB.</summary>
    public static PartModel Get(string name, int bytes, int nandBlocks = 4) => PartCatalog.Get(name) switch
    {
        { Nand: { } nand } => PartCatalog.Get(name, Math.Max(bytes, nandBlocks * NandPart.PagesPerBlock * nand.DataBytes)),
        { LongId: not null } => PartCatalog.Get(name, Math.Min(bytes, 2 << 20)),
        _ => PartCatalog.Get(name, bytes),
    };

    public static SimulatedEnclosure One(string name, int bytes = 256 << 10) => new([Get(name, bytes)]);
}
