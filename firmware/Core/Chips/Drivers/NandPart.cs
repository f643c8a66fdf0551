namespace XorPod.Core.Chips.Drivers;

/// <summary>One row of <see cref="NandParts"/>.</summary>
/// <param name="name">The name, without the letters for package and temperature.</param>
/// <param name="id">Three bytes, of which the last is 0 where the maker defines only two.</param>
/// <param name="layout">The page.</param>
/// <param name="blocksPerDie">The erase blocks that one row address reaches.</param>
/// <param name="correctedCodes">Bit n is set if the ECC field's value n means that the page was mended.</param>
/// <param name="planes">Each has a page buffer of its own, and the blocks alternate between them.</param>
/// <param name="dies">Each has its own registers, and must be selected.</param>
internal sealed class NandPart(string name, int id, NandLayout layout, int blocksPerDie, int correctedCodes, int planes = 1, int dies = 1)
{
    public readonly string Name = name;
    public readonly int Id = id;
    public readonly NandLayout Layout = layout;
    public readonly int BlocksPerDie = blocksPerDie;
    public readonly int Planes = planes;
    public readonly int Dies = dies;

    // The field starts at bit 4 of the status. Where it has two bits, bit 6 means something else.
    private readonly int _eccFieldMask = correctedCodes > 0x0F ? 7 : 3;

    /// <summary>No table gives this. Parts that need more than one bit of ECC get the low end of what is usual.</summary>
    public int RatedCycles => Id is 0xEFAA21 or 0xEFAB21 ? 100_000 : 50_000;

    /// <summary>What the status after a page read says of the page. A code that the maker does not define counts as a failure.</summary>
    public ChipResult EccResult(int status)
    {
        int code = (status >> 4) & _eccFieldMask;
        if (code == 0)
        {
            return ChipResult.Done;
        }

        return ((correctedCodes >> code) & 1) != 0 ? ChipResult.Corrected : ChipResult.Failed;
    }
}
