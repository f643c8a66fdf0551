namespace XorPod.Core.Chips.Drivers;

/// <summary>FRAM and MRAM, which store each byte as it arrives: no pages, no erase, no busy time.</summary>
internal sealed class RamChip : SpiChip
{
    public const int FujitsuFamily = 0x047F;

    private const int BlockProtectBits = 0x0C;
    private const int SmallestBytes = 2 << 10;
    private const int LargestBytes = 16 << 20;

    private RamChip(ChipCommands commands, int socket, string name, int id, int sizeBytes)
        : base(commands, socket)
    {
        Part.Name = name;
        Part.Kind = ChipKind.Ram;
        Part.JedecId = id;
        Part.SizeBytes = sizeBytes;
        Part.PageBytes = 4096;
        Part.ProgramLimitMicroseconds = 1_000;
        AddressBytes = sizeBytes > 64 << 10 ? 3 : 2;
        CanPowerDown = true;
    }

    public static RamChip Fujitsu(ChipCommands commands, int socket, int id)
    {
        int density = id & 0x1F;
        return new(commands, socket, "MB85RS", id, density <= 14 ? 1024 << density : 0);
    }

    public static RamChip WithoutId(ChipCommands commands, int socket, int sizeBytes) =>
        new(commands, socket, "RAM without id", 0, sizeBytes);

    public override string? Prepare() =>
        Part.SizeBytes < SmallestBytes || Part.SizeBytes > LargestBytes ? Refuse("is not of 2 KiB to 16 MiB") : Unprotect(BlockProtectBits);

    // Bit 0 of the status is not a busy bit here, and on MRAM it is the user's.
    public override ChipResult Poll() => base.Poll() == ChipResult.Silent ? ChipResult.Silent : ChipResult.Done;

    public override bool Responds() => Part.JedecId == 0 ? Commands.LatchFollows(Socket, Socket) : base.Responds();
}
