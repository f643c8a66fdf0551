namespace XorPod.Core.Chips.Drivers;

/// <summary>What SFDP does not say about a NOR part, by its JEDEC id.</summary>
internal static class NorQuirks
{
    private const int Micron = 0x20;
    private const int MicronOctal = 0x2C;
    private const int Boya = 0x68;
    private const int Issi = 0x9D;
    private const int Sst = 0xBF;
    private const int Macronix = 0xC2;
    private const int GigaDevice = 0xC8;
    private const int Winbond = 0xEF;

    /// <summary>Several parts share most ids, so the name stops where they differ.</summary>
    public static string Name(int id) => id switch
    {
        0xEF4016 or 0xEF7016 => "W25Q32",
        0xEF4017 or 0xEF7017 => "W25Q64",
        0xEF4018 or 0xEF7018 or 0xEF6018 => "W25Q128",
        0xEF4019 or 0xEF7019 => "W25Q256",
        0xC22016 => "MX25L32",
        0xC22018 => "MX25L128",
        0xC22019 => "MX25L256",
        0xC84018 => "GD25Q128",
        0xC84019 => "GD25Q256",
        0xBF2643 => "SST26VF064",
        _ => "NOR " + id.ToString("X6"),
    };

    /// <summary>The size that the id's last byte gives by the makers' custom, or 0 where it has another meaning.</summary>
    public static int SizeBytes(int id)
    {
        int code = id & 0xFF;

        // Spansion's old 01 02 parts count from half the size, up to the 8 MiB one.
        if (id is >= 0x010210 and <= 0x010216)
        {
            return 2 << code;
        }

        // After 19 for 32 MiB, some makers go on with 1A and others with 20.
        return code switch
        {
            >= 0x10 and <= 0x1E => 1 << code,
            >= 0x20 and <= 0x22 => 1 << (code - 6),
            _ => 0,
        };
    }

    /// <summary>These makers' parts from before SFDP have the classic commands, and their size in the id.</summary>
    public static bool HasClassicCommands(int id) => id >> 16 is Winbond or Macronix or GigaDevice;

    /// <summary>Bit 6 of the status is quad enable on Macronix and ISSI parts. SST26 has no protection there.</summary>
    public static int BlockProtectBits(int id) => NeedsGlobalUnlock(id) ? 0 : id >> 16 is Macronix or Issi ? 0x3C : 0x7C;

    /// <summary>Only these may be sent 35 to read it: on Macronix and ISSI parts that opcode switches to QPI.</summary>
    public static bool HasComplementBit(int id) => id >> 16 is Winbond or GigaDevice or Boya;

    public static bool MayLockEachBlock(int id) => id >> 16 == Winbond;

    public static bool NeedsGlobalUnlock(int id) => id >> 8 == ((Sst << 8) | 0x26);

    public static bool NeedsWriteEnableToChangeMode(int id) => id >> 16 is Micron or MicronOctal;

    /// <summary>Stacked Micron parts must be polled there, and all of them report failures there.</summary>
    public static bool HasFlagStatus(int id) => id >> 8 is 0x20BA or 0x20BB or 0x2C5B;
}
