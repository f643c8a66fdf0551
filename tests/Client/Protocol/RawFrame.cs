using System.Buffers.Binary;
using System.IO.Hashing;

namespace XorPod.Client.Tests.Protocol;

/// <summary>A frame as docs/protocol.md describes it, written without the product's code so that each checks the other.</summary>
internal sealed record RawFrame(int Type, int Session, int Sequence, byte[] Payload, int Version = 1)
{
    public const int Reply = 0x80;
    public const int Working = 0x81;
    public const int Missing = 0x82;
    public const int UnknownSession = 0x83;
    public const int UnknownVersion = 0x84;

    /// <summary>The payload's n-th 32-bit field. A reply's first is its code.</summary>
    public int Field(int index) => BinaryPrimitives.ReadInt32LittleEndian(Payload.AsSpan(4 * index));

    public static byte[] Fields(params int[] values) => [.. values.SelectMany(BitConverter.GetBytes)];

    public static RawFrame Parse(byte[] bytes)
    {
        var frame = new RawFrame(bytes[3], BitConverter.ToInt32(bytes, 4), BitConverter.ToUInt16(bytes, 8), bytes[20..], bytes[2]);
        Assert.Equal(frame.ToBytes(), bytes);
        return frame;
    }

    public byte[] ToBytes()
    {
        byte[] header =
        [
            0xD7,
            0x58,
            (byte)Version,
            (byte)Type,
            .. Fields(Session, (Sequence & 0xFFFF) | (Payload.Length << 16), (int)Crc32.HashToUInt32(Payload)),
        ];
        return [.. header, .. Fields((int)Crc32.HashToUInt32(header)), .. Payload];
    }
}
