using System.Runtime.CompilerServices;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Search;

/// <summary>
/// Looks for the forms of <c>dense:N</c>: first the fewest parities, then the fewest fatal sets of four, then the fewest XORs.
/// Each starts from the <see cref="KnownCodes"/> with the fewest stripes, and at tolerance 4 also from the best for one device more.
/// </summary>
internal sealed class DenseSearch(int rounds, int seed)
{
    private const int OrbitTriesPerRound = 4000;
    private const int ColumnMovesPerRound = 500;
    private const int ParityMovesPerRound = 4000;
    private const int RoundsPerStart = 8;

    private readonly Dictionary<int, int[][]> _codesAtFour = [];
    private readonly Dictionary<(int Devices, int Tolerance), (ColumnTable, int)> _best = [];
    private SplitMix _random;

    /// <returns>The best form, with the search's own count of its fatal sets of four.</returns>
    public (ColumnTable Form, int FatalFours) Run(int devices, int tolerance)
    {
        if (!_best.TryGetValue((devices, tolerance), out (ColumnTable, int) best))
        {
            best = _best[(devices, tolerance)] = Search(devices, tolerance);
        }

        return best;
    }

    private (ColumnTable Form, int FatalFours) Search(int devices, int tolerance)
    {
        int stripes = tolerance == 3 ? 5 : 8;
        while (!Codes(stripes, tolerance).Any(code => code.Length >= devices))
        {
            stripes++;
        }

        List<int[]> codes = [.. Codes(stripes, tolerance).Where(code => code.Length >= devices)];
        if (tolerance == 4 && devices < AnyCountLayouts.MaxDenseDevices && codes.Exists(code => code.Length > devices))
        {
            codes.Add([.. Run(devices + 1, tolerance).Form.Columns.Reverse().Select(column => (int)column)]);
        }

        _random = new SplitMix(seed, (devices * 8) + tolerance);
        var found = new List<(ColumnTable Form, int FatalFours)>();
        foreach (int[] code in codes)
        {
            for (int start = 0; start * RoundsPerStart < rounds; start++)
            {
                if (Lightest(code, stripes, devices) is { } part)
                {
                    SumTables annealed = Anneal(part, tolerance);
                    found.Add((part, TablesOf(part).FatalFours));
                    found.Add((Lightest(annealed.Columns, stripes, devices)!, annealed.FatalFours));
                }
            }
        }

        (ColumnTable form, int fatalFours) = found.MinBy(one => (one.FatalFours, one.Form.Xors));
        return (form.Sorted(), fatalFours);
    }

    private static SumTables TablesOf(ColumnTable form)
    {
        var tables = new SumTables(form.Stripes);
        foreach (ulong column in form.Columns.Reverse())
        {
            tables.Add((int)column);
        }

        return tables;
    }

    private int[][] Codes(int stripes, int tolerance)
    {
        if (tolerance == 3)
        {
            return [.. KnownCodes.AtThree(stripes)];
        }

        if (!_codesAtFour.TryGetValue(stripes, out int[][]? codes))
        {
            codes = _codesAtFour[stripes] = [.. KnownCodes.AtFour(stripes, rounds * OrbitTriesPerRound, new SplitMix(seed, stripes))];
        }

        return codes;
    }

    private ColumnTable? Lightest(ReadOnlySpan<int> code, int stripes, int devices) =>
        ParityChoice.Lightest(code, stripes, devices, RoundsPerStart * ParityMovesPerRound, new SplitMix(seed, _random.Below(1 << 20)));

    /// <summary>Replaces one data column at a time. At tolerance 4 it may pass through fatal sets of four, but never ends on one.</summary>
    private SumTables Anneal(ColumnTable start, int tolerance)
    {
        const int Moves = RoundsPerStart * ColumnMovesPerRound;
        SumTables tables = TablesOf(start);
        (ColumnTable best, int fatalFours) = (start, tables.FatalFours);
        for (int move = 0; move < Moves * (tolerance - 2); move++)
        {
            tables.RemoveAt(start.Stripes + _random.Below(start.Data.Length));
            tables.Add(Cheapest(tables, start.Stripes, tolerance));
            if (tables.FatalFours <= fatalFours)
            {
                ColumnTable form = start with { Data = Array.ConvertAll(tables.Columns[start.Stripes..].ToArray(), bits => (ulong)bits) };
                if (tables.FatalFours < fatalFours || form.Xors <= best.Xors)
                {
                    (best, fatalFours) = (form, tables.FatalFours);
                }
            }
        }

        return TablesOf(best);
    }

    /// <summary>The column that costs least once each has been given a random handicap, which stands in for a temperature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Cheapest(SumTables tables, int stripes, int tolerance)
    {
        (int perFatalSet, int perXor, int handicap) = tolerance == 3 ? (16, 0, 64) : (40, 16, 64);
        (int cheapest, int least) = (0, int.MaxValue);
        for (int column = 1; column < 1 << stripes; column++)
        {
            int cost = (perFatalSet * tables.FatalFoursThrough(column)) + (perXor * int.PopCount(column));
            if (cost < least && !tables.Clashes(column))
            {
                cost += _random.Below(handicap);
                (cheapest, least) = cost < least ? (column, cost) : (cheapest, least);
            }
        }

        return cheapest;
    }
}
