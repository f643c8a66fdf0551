namespace XorPod.Core.Chips.Drivers;

/// <summary>FRAM and MRAM, which store each byte as it arrives: no pages, no erase, no busy time.</summary>
internal sealed class RamChip : SpiChip
{
    public const int FujitsuFamily = 0x047F;

    private const int Continuation = 0x7F;
    private const int Continuations = 0x7F7F7F;
    private const int InfineonMaker = 0xC2;
    private const int InfineonIdBytes = 9;
    private const int BlockProtectBits = 0x0C;
    private const int SmallestBytes = 2 << 10;
    private const int LargestBytes = 16 << 20;

    private int _firstIdBytes;

    private RamChip(ChipCommands commands, int socket, string name, int id, int sizeBytes)
        : base(commands, socket)
    {
        Part.Name = name;
        Part.Kind = ChipKind.Ram;
        Part.JedecId = _firstIdBytes = id;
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

    /// <summary>
    /// Infineon's id is six continuation bytes, the maker and two bytes for the part. Some parts send it backwards.
    /// </summary>
    /// <returns>Null if the chip is not Infineon's.</returns>
    public static RamChip? Infineon(ChipCommands commands, int socket, int firstIdBytes)
    {
        bool isBackwards = (firstIdBytes & 0xFF) == InfineonMaker;
        if (firstIdBytes != Continuations && !isBackwards)
        {
            return null;
        }

        var sent = new byte[InfineonIdBytes];
        commands.Read(socket, commands.Header(Opcode.ReadId, 0, 0), sent, 0, sent.Length);
        int id = 0;
        for (int index = 0; index < sent.Length; index++)
        {
            int next = sent[isBackwards ? sent.Length - 1 - index : index];
            if (index < 6 && next != Continuation)
            {
                return null;
            }

            id = ((id << 8) | next) & 0xFFFFFF;
        }

        int device = id >> 16 == InfineonMaker ? (id >> 8) & 0xFF : 0;
        bool isExcelon = device is >= 0x2A and <= 0x30;
        int sizeBytes = isExcelon ? 8192 << ((device >> 1) & 0x0F) : 0;
        if (device is >= 0x21 and <= 0x26)
        {
            sizeBytes = 8192 << (device & 0x0F);
        }

        // Some Excelon parts take 5 ms to wake, ten times the wait that the other parts need.
        string name = sizeBytes == 0 ? "FRAM " + id.ToString("X6") : "FM25V/CY15B";
        return new(commands, socket, name, id, sizeBytes) { _firstIdBytes = firstIdBytes, CanPowerDown = !isExcelon };
    }

    public static RamChip WithoutId(ChipCommands commands, int socket, int sizeBytes) =>
        new(commands, socket, "RAM without id", 0, sizeBytes);

    public override string? Prepare()
    {
        if (Part.SizeBytes < SmallestBytes || Part.SizeBytes > LargestBytes)
        {
            return Refuse(Part.SizeBytes == 0 ? "has an unknown size" : "is not of 2 KiB to 16 MiB");
        }

        return Unprotect(BlockProtectBits);
    }

    // Bit 0 of the status is not a busy bit here, and on MRAM it is the user's.
    public override ChipResult Poll() => base.Poll() == ChipResult.Silent ? ChipResult.Silent : ChipResult.Done;

    public override bool Responds() => Part.JedecId == 0 ? Commands.LatchFollows(Socket, Socket) : Commands.Id(Socket, 0) == _firstIdBytes;
}
