using System.Collections.Concurrent;
using XorPod.Simulator.Parts;

namespace XorPod.Simulator.Chips;

/// <summary>
/// A part's ECC: a code of its strength over each 512 data bytes and their covered spare bytes, with the check bytes in
/// their place in the spare area. The makers' own codes are not published, so the check bytes differ from a real chip's.
/// </summary>
internal sealed class NandEcc(NandPart part)
{
    private static readonly ConcurrentDictionary<(int Bits, int SectorBytes), ISectorCode> Codes = new();

    private readonly ISectorCode _code = Codes.GetOrAdd(
        (part.EccBits, NandPart.SectorBytes + part.Covered.Bytes),
        key => key.Bits == 1 ? new SingleBitCode(key.SectorBytes) : new BchCode(key.Bits));

    private int Sectors => part.DataBytes / NandPart.SectorBytes;

    public void Seal(Span<byte> page)
    {
        Span<byte> covered = stackalloc byte[NandPart.SectorBytes + part.Covered.Bytes];
        for (int sector = 0; sector < Sectors; sector++)
        {
            Gather(page, sector, covered);
            _code.Seal(covered, part.CheckBytes.Of(page[part.DataBytes..], sector));
        }
    }

    /// <summary>Mends what it can, and returns the ECC field of the status register, which speaks of the worst sector.</summary>
    public int Correct(Span<byte> page)
    {
        Span<byte> covered = stackalloc byte[NandPart.SectorBytes + part.Covered.Bytes];
        Span<byte> spare = page[part.DataBytes..];
        (int mostBits, bool failed) = (0, false);
        for (int sector = 0; sector < Sectors; sector++)
        {
            Gather(page, sector, covered);
            int bits = _code.Correct(covered, part.CheckBytes.Of(spare, sector));
            if (bits > 0)
            {
                covered[..NandPart.SectorBytes].CopyTo(page[(sector * NandPart.SectorBytes)..]);
                covered[NandPart.SectorBytes..].CopyTo(part.Covered.Of(spare, sector));
            }

            mostBits = Math.Max(mostBits, bits);
            failed |= bits == ISectorCode.Uncorrectable;
        }

        return failed ? part.UncorrectableCode : part.EccCodes[mostBits];
    }

    private void Gather(Span<byte> page, int sector, Span<byte> covered)
    {
        page.Slice(sector * NandPart.SectorBytes, NandPart.SectorBytes).CopyTo(covered);
        part.Covered.Of(page[part.DataBytes..], sector).CopyTo(covered[NandPart.SectorBytes..]);
    }
}
