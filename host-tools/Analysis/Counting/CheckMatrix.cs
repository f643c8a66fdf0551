using System.Numerics;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Counting;

/// <summary>
/// For each cell, the set of stripes that it is in, as a column of bits. Lost cells can be recovered exactly when
/// their columns are linearly independent over GF(2).
/// </summary>
internal sealed class CheckMatrix
{
    private readonly ulong[] _columns;

    public CheckMatrix(Layout layout)
    {
        Layout = layout;
        WordsPerColumn = (layout.Stripes.Length + 63) / 64;
        _columns = new ulong[layout.CellCount * WordsPerColumn];
        foreach ((int index, Stripe stripe) in layout.Stripes.Index())
        {
            foreach (int cell in stripe.Data.Append(stripe.Parity))
            {
                _columns[(cell * WordsPerColumn) + (index / 64)] |= 1UL << index;
            }
        }
    }

    public Layout Layout { get; }

    public int WordsPerColumn { get; }

    public ReadOnlySpan<ulong> Column(int cell) => _columns.AsSpan(cell * WordsPerColumn, WordsPerColumn);

    /// <summary>Each column as one number, for a type that has a bit for every stripe.</summary>
    public T[] Columns<T>()
        where T : IBinaryInteger<T>
    {
        var columns = new T[Layout.CellCount];
        for (int word = 0; word < _columns.Length; word++)
        {
            columns[word / WordsPerColumn] |= T.CreateTruncating(_columns[word]) << (64 * (word % WordsPerColumn));
        }

        return columns;
    }
}
