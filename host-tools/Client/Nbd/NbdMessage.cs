using System.Text;

namespace XorPod.Client.Nbd;

/// <summary>Builds a short message out of big-endian fields.</summary>
internal sealed class NbdMessage
{
    private readonly List<byte> _bytes = [];

    public NbdMessage Add16(ushort value) => AddBigEndian(value, sizeof(ushort));

    public NbdMessage Add32(uint value) => AddBigEndian(value, sizeof(uint));

    public NbdMessage Add64(ulong value) => AddBigEndian(value, sizeof(ulong));

    public NbdMessage AddText(string text) => Add(Encoding.UTF8.GetBytes(text));

    public NbdMessage Add(ReadOnlySpan<byte> bytes)
    {
        _bytes.AddRange(bytes);
        return this;
    }

    public byte[] ToArray() => [.. _bytes];

    private NbdMessage AddBigEndian(ulong value, int bytes)
    {
        for (int shift = 8 * (bytes - 1); shift >= 0; shift -= 8)
        {
            _bytes.Add((byte)(value >> shift));
        }

        return this;
    }
}
