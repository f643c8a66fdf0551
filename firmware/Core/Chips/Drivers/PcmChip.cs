namespace XorPod.Core.Chips.Drivers;

/// <summary>Micron's P5Q phase-change memory, written with the bit-alterable command that needs no erase.</summary>
internal sealed class PcmChip(ChipCommands commands, int socket, int id) : SpiChip(commands, socket)
{
    public const int Family = 0x20DA;

    private const int BitAlterableWrite = 0x22;
    private const int BlockProtectBits = 0x5C;

    public override string? Prepare()
    {
        int sizeLog2 = id & 0xFF;
        Part.Name = "P5Q";
        if (sizeLog2 < 16 || sizeLog2 > 24)
        {
            return Refuse(id.ToString("X6") + " has an unknown size");
        }

        Part.Kind = ChipKind.Pcm;
        Part.JedecId = id;
        Part.SizeBytes = 1 << sizeLog2;
        Part.PageBytes = 64;
        Part.RatedCycles = 1_000_000;
        Part.ProgramMicroseconds = 120;
        Part.ProgramLimitMicroseconds = 5_000;
        ProgramOpcode = BitAlterableWrite;
        return Unprotect(BlockProtectBits);
    }
}
