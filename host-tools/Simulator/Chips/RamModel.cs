using XorPod.Simulator.Parts;

namespace XorPod.Simulator.Chips;

/// <summary>FRAM and MRAM: a write of any length, done by the time the chip select rises.</summary>
internal sealed class RamModel(PartModel part, Cells cells) : SerialMemoryModel(part, cells)
{
    protected override int ProtectionMask => 0x0C;

    protected override int WakeMicroseconds => 400;

    protected override bool HasBusyTime => false;

    private int AddressBytes => Part.RawBytes > 64 << 10 ? 3 : 2;

    protected override BusUse Command(ReadOnlySpan<byte> sent, Span<byte> received) => sent[0] switch
    {
        0x03 => Read(sent, received, AddressBytes),
        0x02 => Write(OperationKind.Overwrite, sent, AddressBytes, Part.RawBytes),
        _ => base.Command(sent, received),
    };
}
