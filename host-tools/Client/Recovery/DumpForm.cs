using XorPod.Core.Chips.Drivers;

namespace XorPod.Client.Recovery;

/// <summary>How a file's bytes map to the addresses that the firmware uses.</summary>
/// <param name="Nand">Null for a file that maps one to one.</param>
/// <param name="StoredSpareBytes">How much of its spare area follows each page in the file.</param>
internal sealed record DumpForm(NandLayout? Nand, int StoredSpareBytes)
{
    /// <summary>NOR, phase-change memory, FRAM and MRAM.</summary>
    public static readonly DumpForm Plain = new(null, 0);

    /// <summary>NAND pages alone, of any size. It names its chip, but lacks some bytes of every block, the same on every chip.</summary>
    public static readonly DumpForm NandWithoutSpare = new(NandLayout.Usual(2048, 64), 0);

    /// <summary>A programmer may leave the ECC's own bytes out, which gives the usual layout in a shorter length.</summary>
    public static readonly DumpForm[] NandForms =
    [
        WithSpare(NandLayout.Usual(2048, 64)),
        WithSpare(NandLayout.Usual(2048, 96)),
        WithSpare(NandLayout.Usual(2048, 128)),
        WithSpare(NandLayout.Usual(4096, 128)),
        WithSpare(NandLayout.Usual(4096, 256)),
        WithSpare(NandLayout.Micron(2048)),
        WithSpare(NandLayout.Micron(4096)),
        NandWithoutSpare,
    ];

    /// <summary>The addresses that a file of this length holds.</summary>
    public long AddressBytes(long lengthBytes) =>
        Nand is null ? lengthBytes : lengthBytes * Nand.PageBytes / (Nand.DataBytes + StoredSpareBytes);

    private static DumpForm WithSpare(NandLayout layout) => new(layout, layout.SpareBytes);
}
