using System;

namespace XorPod.Core.Protocol;

/// <summary>Writes little-endian fields in order, into a buffer that the caller has sized for them.</summary>
internal sealed class MessageWriter(byte[] buffer)
{
    public const int MaxTextLength = 255;

    // Fields, because the interpreter makes a call of each property.
    public readonly byte[] Buffer = buffer;
    public int Position;

    public int RemainingBytes => Buffer.Length - Position;

    public static char Printable(int letter) => letter is >= ' ' and <= '~' ? (char)letter : '?';

    /// <summary>Leaves room for a run of bytes.</summary>
    /// <returns>Where it starts in <see cref="Buffer"/>.</returns>
    public int Reserve(int count)
    {
        Position += count;
        return Position - count;
    }

    public void WriteByte(int value) => Buffer[Position++] = (byte)value;

    public void WriteBool(bool value) => WriteByte(value ? 1 : 0);

    public void WriteUInt16(int value)
    {
        int at = Reserve(2);
        Buffer[at] = (byte)value;
        Buffer[at + 1] = (byte)(value >> 8);
    }

    public void WriteInt32(int value)
    {
        byte[] bytes = Buffer;
        int at = Position;
        Position = at + 4;
        bytes[at] = (byte)value;
        bytes[at + 1] = (byte)(value >> 8);
        bytes[at + 2] = (byte)(value >> 16);
        bytes[at + 3] = (byte)(value >> 24);
    }

    public void WriteInt64(long value)
    {
        WriteInt32((int)value);
        WriteInt32((int)(value >> 32));
    }

    public void WriteBytes(byte[] source, int offset, int count) => Array.Copy(source, offset, Buffer, Reserve(count), count);

    public void WriteText(string? text)
    {
        int length = text == null ? 0 : text.Length > MaxTextLength ? MaxTextLength : text.Length;
        WriteByte(length);
        for (int index = 0; index < length; index++)
        {
            WriteByte(Printable(text![index]));
        }
    }

    public void WriteNumbers(int[] numbers)
    {
        WriteUInt16(numbers.Length);
        foreach (int number in numbers)
        {
            WriteUInt16(number);
        }
    }

    /// <summary>Starts a record, whose length goes before it so that a later release can append fields.</summary>
    /// <returns>The mark for <see cref="EndRecord"/>.</returns>
    public int BeginRecord() => Reserve(2);

    public void EndRecord(int mark)
    {
        int end = Position;
        Position = mark;
        WriteUInt16(end - mark - 2);
        Position = end;
    }
}
