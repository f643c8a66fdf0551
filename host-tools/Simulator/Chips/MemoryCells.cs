namespace XorPod.Simulator.Chips;

/// <summary>Sparse cells in memory. A copy shares its pieces with the original until either writes to them.</summary>
internal sealed class MemoryCells : Cells
{
    private const int PieceBytes = 4096;

    private readonly byte[]?[] _pieces;
    private readonly bool[] _owned;

    public MemoryCells(int sizeBytes)
        : this(new byte[]?[(sizeBytes + PieceBytes - 1) / PieceBytes])
    {
    }

    private MemoryCells(byte[]?[] pieces)
    {
        _pieces = pieces;
        _owned = new bool[pieces.Length];
    }

    public override void Read(int address, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            (int index, int offset, int length) = Locate(address, bytes.Length);
            if (_pieces[index] is { } piece)
            {
                piece.AsSpan(offset, length).CopyTo(bytes);
            }
            else
            {
                bytes[..length].Fill(Blank);
            }

            address += length;
            bytes = bytes[length..];
        }
    }

    public override void Write(int address, ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            (int index, int offset, int length) = Locate(address, bytes.Length);
            bytes[..length].CopyTo(Own(index).AsSpan(offset));
            address += length;
            bytes = bytes[length..];
        }
    }

    public override void Erase(int address, int count)
    {
        for (int end = address + count; address < end;)
        {
            (int index, int offset, int length) = Locate(address, end - address);
            if (length == PieceBytes && !_owned[index])
            {
                _pieces[index] = null;
            }
            else if (_pieces[index] != null)
            {
                Own(index).AsSpan(offset, length).Fill(Blank);
            }

            address += length;
        }
    }

    public override Cells Copy()
    {
        Array.Clear(_owned);
        return new MemoryCells([.. _pieces]);
    }

    private static (int Index, int Offset, int Length) Locate(int address, int count)
    {
        int offset = address & (PieceBytes - 1);
        return (address / PieceBytes, offset, Math.Min(count, PieceBytes - offset));
    }

    private byte[] Own(int index)
    {
        if (!_owned[index])
        {
            byte[] piece = GC.AllocateUninitializedArray<byte>(PieceBytes);
            Read(index * PieceBytes, piece);
            _pieces[index] = piece;
            _owned[index] = true;
        }

        return _pieces[index]!;
    }
}
