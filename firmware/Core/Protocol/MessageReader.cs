using System;

namespace XorPod.Core.Protocol;

/// <summary>
/// Reads little-endian fields in order. Past the end it gives zeros and sets <see cref="IsShort"/>, so that a caller
/// checks once. Bytes left over are fields of a later release, and are ignored.
/// </summary>
internal sealed class MessageReader(byte[] buffer)
{
    // Fields, because the interpreter makes a call of each property.
    public readonly byte[] Buffer = buffer;
    public bool IsShort;

    private int _start;
    private int _position;
    private int _end = buffer.Length;

    public int RemainingBytes => _end - _position;

    public void Reset(int offset, int count)
    {
        _start = offset;
        _end = offset + count;
        Rewind();
    }

    public void Rewind()
    {
        _position = _start;
        IsShort = false;
    }

    /// <summary>Steps over a run of bytes.</summary>
    /// <returns>Where it starts in <see cref="Buffer"/>, or -1 if the message is too short.</returns>
    public int Take(int count)
    {
        if (count < 0 || count > _end - _position)
        {
            _position = _end;
            IsShort = true;
            return -1;
        }

        _position += count;
        return _position - count;
    }

    public int ReadByte() => Take(1) < 0 ? 0 : Buffer[_position - 1];

    public bool ReadBool() => ReadByte() != 0;

    public int ReadUInt16() => Take(2) < 0 ? 0 : BitConverter.ToUInt16(Buffer, _position - 2);

    public int ReadInt32() => Take(4) < 0 ? 0 : BitConverter.ToInt32(Buffer, _position - 4);

    public long ReadInt64() => Take(8) < 0 ? 0 : BitConverter.ToInt64(Buffer, _position - 8);

    public string ReadText()
    {
        int length = ReadByte();
        int start = Take(length);
        if (start < 0 || length == 0)
        {
            return "";
        }

        var letters = new char[length];
        for (int index = 0; index < length; index++)
        {
            letters[index] = MessageWriter.Printable(Buffer[start + index]);
        }

        return new string(letters);
    }

    public int[] ReadNumbers()
    {
        int count = ReadUInt16();
        int start = Take(2 * count);
        var numbers = new int[start < 0 ? 0 : count];
        for (int index = 0; index < numbers.Length; index++)
        {
            numbers[index] = BitConverter.ToUInt16(Buffer, start + (2 * index));
        }

        return numbers;
    }

    /// <summary>Reads a length, and gives a reader over that many bytes.</summary>
    public MessageReader ReadRecord()
    {
        int length = ReadUInt16();
        int start = Take(length);
        var record = new MessageReader(Buffer);
        record.Reset(start < 0 ? 0 : start, start < 0 ? 0 : length);
        return record;
    }
}
