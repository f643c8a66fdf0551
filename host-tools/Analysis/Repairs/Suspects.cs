using System.Numerics;
using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Repairs;

/// <summary>
/// Narrows down which positions of an XOR layout could be fatal after some have failed. A fatal one's column is a
/// sum of theirs, and while they are few it is quicker to look up every sum than to try every position.
/// </summary>
internal sealed class Suspects
{
    private readonly ulong[] _columns;
    private readonly Dictionary<ulong, int[]>? _positionsOfColumn;
    private readonly int[] _found;
    private readonly int[] _all;

    public Suspects(LayoutModel code)
    {
        _all = [.. Enumerable.Range(0, code.DeviceCount)];
        _found = new int[code.DeviceCount];
        _columns = code.Equations is { RowsPerDevice: 1, Stripes.Length: <= 64 } layout ? new CheckMatrix(layout).Columns<ulong>() : [];
        _positionsOfColumn = _columns.Length == 0
            ? null
            : _all.GroupBy(position => _columns[position]).ToDictionary(same => same.Key, same => same.ToArray());
    }

    public ReadOnlySpan<int> Only(int position) => _all.AsSpan(position, 1);

    /// <param name="failed">Positions that the layout survives.</param>
    public ReadOnlySpan<int> After(ReadOnlySpan<int> failed)
    {
        if (_positionsOfColumn is null || failed.Length > BitOperations.Log2((uint)_all.Length))
        {
            return _all;
        }

        // In the order of the Gray code, each sum differs from the last by one column.
        (ulong sum, int count) = (0, 0);
        for (int subset = 1; subset < 1 << failed.Length; subset++)
        {
            sum ^= _columns[failed[BitOperations.TrailingZeroCount(subset)]];
            if (_positionsOfColumn.TryGetValue(sum, out int[]? positions))
            {
                positions.CopyTo(_found.AsSpan(count));
                count += positions.Length;
            }
        }

        return _found.AsSpan(0, count);
    }
}
