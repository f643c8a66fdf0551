namespace XorPod.Core.Chips.Drivers;

/// <summary>The SPI NAND parts that the firmware drives, with the facts of Linux's tables in drivers/mtd/nand/spi.</summary>
internal static class NandParts
{
    public const int Winbond = 0xEF;

    private const int GigaDevice = 0xC8;
    private const int JedecContinuation = 0x7F;

    // The values of the ECC field that mean a mended page.
    private const int One = 0b10;
    private const int OneOrThree = 0b1010;
    private const int OneThreeOrFive = 0b101010;
    private const int OneToSix = 0b1111110;

    /// <summary>GigaDevice's C and F series send their id at once, as NOR does. It ends in 48 or 68, which no NOR size does.</summary>
    public static bool SendsIdAtOnce(int id) => id >> 16 == GigaDevice && (id & 0xFF) is 0x48 or 0x68;

    /// <summary>The part that answers with these three bytes, or null.</summary>
    public static NandPart? Find(int id)
    {
        // ESMT uses GigaDevice's maker byte and some of its device bytes, but goes on with continuation bytes.
        bool isEsmt = id >> 16 == GigaDevice && (id & 0xFF) == JedecContinuation;
        return isEsmt ? null : Row(id) ?? Row(id & 0xFFFF00);
    }

    /// <summary>Why there is no row for this id.</summary>
    public static string Refusal(int id)
    {
        string? withoutEcc = (id >> 8) switch
        {
            0xC214 => "MX35LF1G24AD",
            0xC220 => "MX35LF2G14AC",
            0xC224 or 0xC264 => "MX35LF2G24AD",
            0xC235 or 0xC275 => "MX35LF4G24AD",
            _ => null,
        };
        if (withoutEcc != null)
        {
            return withoutEcc + " has no ECC of its own: use an MX35LFxGE4 part";
        }

        string? lowVoltage = (id >> 8) switch
        {
            0xEFBA or 0xEFBC or 0xEFBF => "Winbond",
            0xC841 or 0xC842 or 0xC845 or 0xC881 or 0xC882 or 0xC885 or 0xC8A4 or 0xC8C1 or 0xC8C2 => "GigaDevice",
            >= 0xC290 and <= 0xC2B7 => "Macronix",
            0x2C15 or 0x2C25 or 0x2C35 or 0x2C47 => "Micron",
            _ => null,
        };
        string name = "NAND " + id.ToString("X6");
        return lowVoltage != null && (id & 0xFF) != JedecContinuation
            ? name + " is a 1.8 V part by " + lowVoltage + ", which 3.3 V can destroy"
            : name + " is not a known part, so its spare area and ECC codes would be guesses";
    }

    private static NandPart? Row(int id) => id switch
    {
        0xEFAA21 => new("W25N01GV", id, NandLayout.Usual(2048, 64), 1024, One),
        0xEFAB21 => new("W25M02GV", id, NandLayout.Usual(2048, 64), 1024, One, dies: 2),
        0xEFAE21 => new("W25N01KV", id, NandLayout.Usual(2048, 96), 1024, OneOrThree),
        0xEFAA22 => new("W25N02KV", id, NandLayout.Usual(2048, 128), 2048, OneOrThree),
        0xEFAA23 => new("W25N04KV", id, NandLayout.Usual(2048, 128), 4096, OneOrThree, planes: 2),

        0xC8D100 => new("GD5F1GQ4UE", id, NandLayout.Usual(2048, 128), 1024, OneOrThree),
        0xC8D200 => new("GD5F2GQ4UE", id, NandLayout.Usual(2048, 128), 2048, OneOrThree),
        0xC8B148 => new("GD5F1GQ4UF", id, NandLayout.Usual(2048, 128), 1024, OneToSix),
        0xC8B468 => new("GD5F4GQ4UC", id, NandLayout.Usual(4096, 256), 2048, OneToSix),
        0xC85100 => new("GD5F1GQ5UE", id, NandLayout.Usual(2048, 128), 1024, One),
        0xC85200 => new("GD5F2GQ5UE", id, NandLayout.Usual(2048, 128), 2048, One),
        0xC85500 => new("GD5F4GQ6UE", id, NandLayout.Usual(2048, 128), 4096, One),
        0xC89100 => new("GD5F1GM7UE", id, NandLayout.Usual(2048, 128), 1024, OneOrThree),
        0xC89200 => new("GD5F2GM7UE", id, NandLayout.Usual(2048, 128), 2048, OneOrThree),
        0xC89500 => new("GD5F4GM8UE", id, NandLayout.Usual(2048, 128), 4096, OneOrThree),

        0xC21200 => new("MX35LF1GE4AB", id, NandLayout.Usual(2048, 64), 1024, One),
        0xC22200 => new("MX35LF2GE4AB", id, NandLayout.Usual(2048, 64), 2048, One, planes: 2),
        0xC22603 => new("MX35LF2GE4AD", id, NandLayout.Usual(2048, 64), 2048, One),
        0xC23703 => new("MX35LF4GE4AD", id, NandLayout.Usual(4096, 128), 2048, One),

        0x2C1400 => new("MT29F1G01ABAFD", id, NandLayout.Micron(2048), 1024, OneThreeOrFive),
        0x2C2400 => new("MT29F2G01ABAGD", id, NandLayout.Micron(2048), 2048, OneThreeOrFive, planes: 2),
        0x2C3600 => new("MT29F4G01ADAGD", id, NandLayout.Micron(2048), 2048, OneThreeOrFive, planes: 2, dies: 2),
        0x2C3400 => new("MT29F4G01ABAFD", id, NandLayout.Micron(4096), 2048, OneThreeOrFive),
        0x2C4600 => new("MT29F8G01ADAFD", id, NandLayout.Micron(4096), 2048, OneThreeOrFive, dies: 2),
        _ => null,
    };
}
