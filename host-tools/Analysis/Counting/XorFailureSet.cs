using System.Numerics;

namespace XorPod.Analysis.Counting;

/// <summary>Keeps the failed cells' columns in echelon form, so that one pass tells whether a new one depends on them.</summary>
internal sealed class XorFailureSet(CheckMatrix matrix) : FailureSet
{
    private readonly int _rows = matrix.Layout.RowsPerDevice;
    private readonly int _words = matrix.WordsPerColumn;
    private readonly ulong[] _basis = new ulong[(matrix.Layout.Stripes.Length + 1) * matrix.WordsPerColumn];
    private readonly int[] _pivotBits = new int[matrix.Layout.Stripes.Length];
    private int _rank;

    public override bool TryAdd(int device)
    {
        for (int row = 0; row < _rows; row++)
        {
            ReadOnlySpan<ulong> column = matrix.Column((device * _rows) + row);
            int pivotBit = _words == 1 ? Reduce(column[0]) : Reduce(column);
            if (pivotBit < 0)
            {
                _rank -= row;
                return false;
            }

            _pivotBits[_rank++] = pivotBit;
        }

        return true;
    }

    public override void RemoveLast() =>
        _rank -= _rank > 0 ? _rows : throw new InvalidOperationException("The failure set is empty.");

    public override void Clear() => _rank = 0;

    private int Reduce(ulong column)
    {
        ReadOnlySpan<ulong> basis = _basis.AsSpan(0, _rank);
        ReadOnlySpan<int> pivotBits = _pivotBits.AsSpan(0, basis.Length);
        for (int index = 0; index < basis.Length; index++)
        {
            column ^= basis[index] & (0 - ((column >> pivotBits[index]) & 1));
        }

        _basis[_rank] = column;
        return column == 0 ? -1 : BitOperations.TrailingZeroCount(column);
    }

    private int Reduce(ReadOnlySpan<ulong> original)
    {
        Span<ulong> column = _basis.AsSpan(_rank * _words, _words);
        original.CopyTo(column);
        for (int index = 0; index < _rank; index++)
        {
            int bit = _pivotBits[index];
            if (((column[bit / 64] >> bit) & 1) != 0)
            {
                for (int word = bit / 64; word < column.Length; word++)
                {
                    column[word] ^= _basis[(index * _words) + word];
                }
            }
        }

        int first = column.IndexOfAnyExcept(0UL);
        return first < 0 ? -1 : (64 * first) + BitOperations.TrailingZeroCount(column[first]);
    }
}
