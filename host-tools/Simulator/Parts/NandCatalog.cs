namespace XorPod.Simulator.Parts;

/// <summary>
/// SPI NAND parts from the chip's side. Ids, organisation, the places of the check bytes and the ECC codes follow
/// Linux's drivers/mtd/nand/spi. It shares nothing with the firmware's table, so that each checks the other.
/// </summary>
internal static class NandCatalog
{
    private static readonly NandPart WinbondGv = new()
    {
        Id = [0xEF, 0xAA, 0x21],
        Blocks = 1024,
        SpareBytes = 64,
        Covered = new(4, 16, 4),
        CheckBytes = new(8, 16, 4),
        EccCodes = [0, 1],
        RatedCycles = 100_000,
    };

    private static readonly NandPart WinbondKv = new()
    {
        Id = [0xEF, 0xAA, 0x22],
        Blocks = 2048,
        Covered = new(4, 16, 12),
        CheckBytes = new(64, 16, 13),
        EccCodes = [0, 1, 1, 1, 1, 3, 3, 3, 3],
    };

    private static readonly NandPart GigaDeviceQ4E = new()
    {
        Id = [0xC8, 0xD1],
        IdForm = NandIdForm.AddressByte,
        Blocks = 1024,
        Covered = new(4, 16, 12),
        CheckBytes = new(64, 16, 13),
        EccCodes = [0, 1, 1, 1, 1, 1, 1, 1, 3],
        HasParameterPage = false,
        LoadMicroseconds = 80,
        ProgramMicroseconds = 400,
        EraseMicroseconds = 3000,
    };

    private static readonly NandPart GigaDeviceQ4F = GigaDeviceQ4E with
    {
        Id = [0xC8, 0xB1, 0x48],
        IdForm = NandIdForm.Nothing,
        Covered = new(0, 16, 16),
        EccCodes = [0, 1, 1, 1, 2, 3, 4, 5, 6],
        UncorrectableCode = 7,
    };

    private static readonly NandPart GigaDeviceQ5 = GigaDeviceQ4E with
    {
        Id = [0xC8, 0x51],
        IdForm = NandIdForm.DummyByte,
        CheckBytes = new(64, 16, 7),
        EccCodes = [0, 1, 1, 1, 1],
    };

    private static readonly NandPart GigaDeviceM7 = GigaDeviceQ4E with
    {
        Id = [0xC8, 0x91],
        IdForm = NandIdForm.DummyByte,
        Covered = new(0, 16, 16),
        HasParameterPage = true,
        LoadMicroseconds = 120,
    };

    // The real check bytes lie outside the page. A chip's file has no such place, so they take spare bytes that are the user's.
    private static readonly NandPart MacronixAb = new()
    {
        Id = [0xC2, 0x12],
        Blocks = 1024,
        SpareBytes = 64,
        Covered = new(4, 16, 4),
        CheckBytes = new(8, 16, 7),
        EccCodes = [0, 1, 1, 1, 1],
        LoadMicroseconds = 70,
        ProgramMicroseconds = 320,
    };

    private static readonly NandPart MacronixAd = MacronixAb with
    {
        Id = [0xC2, 0x26, 0x03],
        Blocks = 2048,
        SpareBytes = 128,
        HiddenSpareBytes = 64,
        Covered = new(4, 16, 12),
        CheckBytes = new(64, 16, 13),
        EccCodes = [0, 1, 1, 1, 1, 1, 1, 1, 1],
        EraseMicroseconds = 4000,
    };

    private static readonly NandPart Micron = new()
    {
        Id = [0x2C, 0x14],
        Blocks = 1024,
        Covered = new(32, 8, 8),
        CheckBytes = new(64, 16, 13),
        EccCodes = [0, 1, 1, 1, 3, 3, 3, 5, 5],
        LoadMicroseconds = 70,
    };

    private static readonly NandPart MicronM70 = WithLargePages(Micron) with
    {
        Id = [0x2C, 0x34],
        Covered = new(64, 8, 8),
        StartsInContinuousRead = true,
    };

    public static IReadOnlyList<(string Name, NandPart Part)> Parts { get; } =
    [
        ("w25n01gv", WinbondGv),
        ("w25n01gv-it", WinbondGv with { StartsInContinuousRead = true }),
        ("w25m02gv", WinbondGv with { Id = [0xEF, 0xAB, 0x21], Blocks = 2048, Dies = 2 }),
        ("w25n01kv", WinbondKv with
        {
            Id = [0xEF, 0xAE, 0x21], Blocks = 1024, SpareBytes = 96, CheckBytes = new(64, 8, 7), EccCodes = [0, 1, 1, 1, 3],
        }),
        ("w25n02kv", WinbondKv),
        ("w25n04kv", WinbondKv with { Id = [0xEF, 0xAA, 0x23], Blocks = 4096, Planes = 2 }),
        ("gd5f1gq4ue", GigaDeviceQ4E),
        ("gd5f2gq4ue", GigaDeviceQ4E with { Id = [0xC8, 0xD2], Blocks = 2048 }),
        ("gd5f1gq4uf", GigaDeviceQ4F),
        ("gd5f4gq4uc", WithLargePages(GigaDeviceQ4F) with { Id = [0xC8, 0xB4, 0x68] }),
        ("gd5f1gq5ue", GigaDeviceQ5),
        ("gd5f2gq5ue", GigaDeviceQ5 with { Id = [0xC8, 0x52], Blocks = 2048 }),
        ("gd5f4gq6ue", GigaDeviceQ5 with { Id = [0xC8, 0x55], Blocks = 4096, Units = 2, HasParameterPage = true }),
        ("gd5f1gm7ue", GigaDeviceM7),
        ("gd5f2gm7ue", GigaDeviceM7 with { Id = [0xC8, 0x92], Blocks = 2048 }),
        ("gd5f4gm8ue", GigaDeviceM7 with { Id = [0xC8, 0x95], Blocks = 4096 }),
        ("mx35lf1ge4ab", MacronixAb),
        ("mx35lf2ge4ab", MacronixAb with { Id = [0xC2, 0x22], Blocks = 2048, Planes = 2 }),
        ("mx35lf2ge4ad", MacronixAd),
        ("mx35lf4ge4ad", WithLargePages(MacronixAd) with { Id = [0xC2, 0x37, 0x03], HiddenSpareBytes = 128 }),
        ("mt29f1g01abafd", Micron),
        ("mt29f2g01abagd", Micron with { Id = [0x2C, 0x24], Blocks = 2048, Planes = 2 }),
        ("mt29f4g01adagd", Micron with { Id = [0x2C, 0x36], Blocks = 4096, Planes = 2, Dies = 2 }),
        ("mt29f4g01abafd", MicronM70),
        ("mt29f8g01adafd", MicronM70 with { Id = [0x2C, 0x46], Blocks = 4096, Dies = 2 }),
    ];

    private static NandPart WithLargePages(NandPart part) =>
        part with { DataBytes = 4096, SpareBytes = 256, Blocks = 2048, CheckBytes = new(128, 16, 13), LoadMicroseconds = 115 };
}
