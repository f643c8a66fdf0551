using XorPod.Simulator.Parts;

namespace XorPod.Simulator.Chips;

/// <summary>The P5Q: a flash-style program, a bit-alterable write, and an erase that it only emulates.</summary>
internal sealed class PcmModel(PartModel part, Cells cells) : SerialMemoryModel(part, cells)
{
    private static readonly EraseType Sector = new(128 << 10, 0xD8, 400_000);

    protected override int ProtectionMask => 0x5C;

    protected override BusUse Command(ReadOnlySpan<byte> sent, Span<byte> received)
    {
        switch (sent[0])
        {
            case 0x03 or 0x0B:
                return Read(sent, received, 3, sent[0] == 0x0B ? 1 : 0);
            case 0x02 or 0x22:
                return Write(sent[0] == 0x22 ? OperationKind.Overwrite : OperationKind.Program, sent, 3, Part.PageBytes);
            case 0xD8:
                Erase(sent, 3, Sector);
                return BusUse.Other;
            default:
                return base.Command(sent, received);
        }
    }
}
