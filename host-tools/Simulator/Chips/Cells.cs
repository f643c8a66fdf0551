namespace XorPod.Simulator.Chips;

/// <summary>Where a chip's raw bytes are kept. Bytes that were never written are FF.</summary>
internal abstract class Cells
{
    public const byte Blank = 0xFF;

    /// <summary>Whether other programs can change the bytes, so that the firmware cannot know them to be erased.</summary>
    public virtual bool IsShared => false;

    public abstract void Read(int address, Span<byte> bytes);

    public abstract void Write(int address, ReadOnlySpan<byte> bytes);

    public abstract void Erase(int address, int count);

    public virtual Cells Copy() => throw new NotSupportedException("Only chips in memory can be copied; copy the chip's file instead.");
}
