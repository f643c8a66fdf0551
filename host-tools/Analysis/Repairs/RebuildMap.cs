using System.Numerics;
using XorPod.Analysis.Placement;

namespace XorPod.Analysis.Repairs;

/// <summary>
/// A placed layout as a rebuild sees it. Bandwidth is counted in lanes: a lane is the readers and the writer that
/// restore one stripeset at the speed of one device. Safe to share between threads.
/// </summary>
internal sealed class RebuildMap
{
    /// <summary>The complete placement has too many stripesets to list, and from here on their number makes no difference.</summary>
    private const double MostSeats = 1e15;

    private readonly ulong[] _stripesets;
    private readonly ulong[] _helpers;
    private readonly int _helperWords;
    private readonly double _devicesPerLane;
    private readonly Lazy<int[][][]> _fatalSetsByPosition;

    public RebuildMap(PlacedLayout placed)
    {
        if (placed.Code.Tolerance == 0)
        {
            throw new ArgumentException($"{placed.Code.Name} loses data when a single device fails, so there is no repair to simulate.");
        }

        Placed = placed;
        _fatalSetsByPosition = new(ListFatalSets);
        IsSeparate = placed.Kind == PlacementKind.Fixed;
        Seats = placed.Table?.SeatsOf(0).Length ?? Math.Min(Subsets.Count(placed.Devices - 1, placed.Width - 1), MostSeats);
        int[][] rows = placed.Table?.Stripesets ?? [];
        Words = (rows.Length + 63) / 64;
        _devicesPerLane = placed.Code.RebuildReads + 1;
        _helperWords = IsSeparate || placed.Table is null ? 0 : (placed.Devices + 63) / 64;
        _stripesets = new ulong[placed.Devices * Words];
        _helpers = new ulong[placed.Devices * _helperWords];
        foreach ((int stripeset, int[] row) in rows.Index())
        {
            var members = new ulong[_helperWords];
            Array.ForEach(_helperWords > 0 ? row : [], device => members[device / 64] |= 1UL << device);
            foreach (int device in row)
            {
                _stripesets[(device * Words) + (stripeset / 64)] |= 1UL << stripeset;
                for (int word = 0; word < _helperWords; word++)
                {
                    _helpers[(device * _helperWords) + word] |= members[word];
                }
            }
        }
    }

    public PlacedLayout Placed { get; }

    /// <summary>No two stripesets share a device, so each has a lane of its own.</summary>
    public bool IsSeparate { get; }

    /// <summary>The number of stripesets that each device in use is in.</summary>
    public double Seats { get; }

    /// <summary>The length of a set of stripesets as bits; 0 for the complete placement.</summary>
    public int Words { get; }

    public ReadOnlySpan<ulong> StripesetsOf(int device) => _stripesets.AsSpan(device * Words, Words);

    /// <summary>Empty unless the layout is plain XOR and such sets are few.</summary>
    public int[][] SmallestFatalSetsWith(int position) => _fatalSetsByPosition.Value[position];

    /// <summary>The lanes that the working devices can form which share a stripeset with a failed one.</summary>
    public double LanesFor(ReadOnlySpan<int> down)
    {
        if (IsSeparate)
        {
            return double.PositiveInfinity;
        }

        int involved = Placed.Table is null ? Placed.Devices : 0;
        for (int word = 0; word < _helperWords; word++)
        {
            ulong union = 0;
            foreach (int device in down)
            {
                union |= _helpers[(device * _helperWords) + word];
            }

            involved += BitOperations.PopCount(union);
        }

        return Math.Max(1, (involved - down.Length) / _devicesPerLane);
    }

    private int[][][] ListFatalSets()
    {
        List<int[]> sets = ZeroSumSets.Of(Placed.Code, Placed.Code.Tolerance + 1) is { } all && all.Count <= 16 * Placed.Width ? all : [];
        return [.. Enumerable.Range(0, Placed.Width).Select(position => sets.Where(set => set.Contains(position)).ToArray())];
    }
}
