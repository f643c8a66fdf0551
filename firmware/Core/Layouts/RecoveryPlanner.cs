using System;

namespace XorPod.Core.Layouts;

/// <summary>
/// Finds the surviving cells whose XOR gives a lost one. One intact stripe is used where there is one; otherwise the
/// equations are solved by elimination over GF(2), once per pattern of lost cells. Nothing is allocated after
/// construction.
/// </summary>
internal sealed class RecoveryPlanner
{
    private const int NoRow = -1;

    private readonly Layout _layout;
    private readonly int _words;
    private readonly int[][] _equations;
    private readonly int[][] _rows;
    private readonly bool[] _isPivotRow;
    private readonly int[] _pivotRowOfCell;
    private readonly int[] _lostMask;
    private readonly int[] _askedMask;
    private bool _isSolved;
    private bool _survives;

    public RecoveryPlanner(Layout layout)
    {
        _layout = layout;
        _words = (layout.CellCount + 31) / 32;
        _equations = new int[layout.Stripes.Length][];
        _rows = new int[layout.Stripes.Length][];
        _isPivotRow = new bool[layout.Stripes.Length];
        _pivotRowOfCell = new int[layout.CellCount];
        _lostMask = new int[_words];
        _askedMask = new int[_words];
        for (int index = 0; index < _equations.Length; index++)
        {
            _rows[index] = new int[_words];
            _equations[index] = new int[_words];
            Include(_equations[index], layout.Stripes[index].Parity);
            foreach (int cell in layout.Stripes[index].Data)
            {
                Include(_equations[index], cell);
            }
        }
    }

    public bool Survives(bool[] lost)
    {
        Solve(lost);
        return _survives;
    }

    /// <summary>Whether the loss of any one further cell is survived too.</summary>
    public bool SurvivesOneMore(bool[] lost)
    {
        Solve(lost);
        for (int cell = 0; cell < _layout.CellCount; cell++)
        {
            if (!lost[cell] && LightestSpareRowWith(cell) == NoRow)
            {
                return false;
            }
        }

        return _survives;
    }

    /// <summary>Lists the cells to read for a lost target. Equally short stripes are chosen by their cells' load.</summary>
    /// <returns>The number of sources, or -1 if the target cannot be recovered.</returns>
    public int Plan(bool[] lost, int target, int[] loadOfCell, int[] sources)
    {
        int[]? equation = BestIntactStripe(lost, target, loadOfCell) ?? SolvedEquation(lost, target);
        if (equation == null)
        {
            return -1;
        }

        int count = 0;
        for (int word = 0; word < _words; word++)
        {
            int cell = word * 32;
            for (uint bits = (uint)equation[word]; bits != 0; bits >>= 1, cell++)
            {
                if ((bits & 1) != 0 && cell != target)
                {
                    sources[count++] = cell;
                }
            }
        }

        return count;
    }

    private int[]? BestIntactStripe(bool[] lost, int target, int[] loadOfCell)
    {
        int[]? best = null;
        long bestCost = long.MaxValue;
        for (int index = 0; index < _equations.Length; index++)
        {
            if (!Has(_equations[index], target))
            {
                continue;
            }

            Stripe stripe = _layout.Stripes[index];
            int lostCount = lost[stripe.Parity] ? 1 : 0;
            long cost = ((long)stripe.Data.Length << 44) + loadOfCell[stripe.Parity];
            foreach (int cell in stripe.Data)
            {
                lostCount += lost[cell] ? 1 : 0;
                cost += loadOfCell[cell];
            }

            if (lostCount == 1 && cost < bestCost)
            {
                best = _equations[index];
                bestCost = cost;
            }
        }

        return best;
    }

    private int[]? SolvedEquation(bool[] lost, int target)
    {
        Solve(lost);
        int row = _pivotRowOfCell[target];
        return row != NoRow && LostCellsIn(_rows[row]) == 1 ? _rows[row] : null;
    }

    private void Solve(bool[] lost)
    {
        if (IsSolvedFor(lost))
        {
            return;
        }

        Array.Copy(_askedMask, _lostMask, _words);
        for (int row = 0; row < _rows.Length; row++)
        {
            Array.Copy(_equations[row], _rows[row], _words);
            _isPivotRow[row] = false;
        }

        _survives = true;
        for (int cell = 0; cell < _layout.CellCount; cell++)
        {
            _pivotRowOfCell[cell] = lost[cell] ? Eliminate(cell) : NoRow;
            _survives &= !lost[cell] || _pivotRowOfCell[cell] != NoRow;
        }

        ShortenPivotRows();
        _isSolved = true;
    }

    private bool IsSolvedFor(bool[] lost)
    {
        Array.Clear(_askedMask, 0, _words);
        for (int cell = 0; cell < _layout.CellCount; cell++)
        {
            if (lost[cell])
            {
                Include(_askedMask, cell);
            }
        }

        bool same = _isSolved;
        for (int word = 0; word < _words; word++)
        {
            same &= _askedMask[word] == _lostMask[word];
        }

        return same;
    }

    private int Eliminate(int cell)
    {
        int pivot = LightestSpareRowWith(cell);
        if (pivot == NoRow)
        {
            return NoRow;
        }

        _isPivotRow[pivot] = true;
        for (int row = 0; row < _rows.Length; row++)
        {
            if (row != pivot && Has(_rows[row], cell))
            {
                Add(_rows[row], _rows[pivot]);
            }
        }

        return pivot;
    }

    private int LightestSpareRowWith(int cell)
    {
        int best = NoRow;
        int bestWeight = int.MaxValue;
        for (int row = 0; row < _rows.Length; row++)
        {
            if (!_isPivotRow[row] && Has(_rows[row], cell))
            {
                int weight = (LostCellsIn(_rows[row]) << 16) + Distance(_rows[row], null);
                if (weight < bestWeight)
                {
                    best = row;
                    bestWeight = weight;
                }
            }
        }

        return best;
    }

    // The rows left over hold no lost cell, so adding one gives another valid plan, sometimes a shorter one.
    private void ShortenPivotRows()
    {
        for (int pivot = 0; pivot < _rows.Length; pivot++)
        {
            for (int spare = 0; spare < _rows.Length && _isPivotRow[pivot]; spare++)
            {
                if (!_isPivotRow[spare] && Distance(_rows[pivot], _rows[spare]) < Distance(_rows[pivot], null))
                {
                    Add(_rows[pivot], _rows[spare]);
                }
            }
        }
    }

    private int LostCellsIn(int[] row)
    {
        int count = 0;
        for (int word = 0; word < _words; word++)
        {
            count += BitCount(row[word] & _lostMask[word]);
        }

        return count;
    }

    private static int Distance(int[] row, int[]? other)
    {
        int count = 0;
        for (int word = 0; word < row.Length; word++)
        {
            count += BitCount(other == null ? row[word] : row[word] ^ other[word]);
        }

        return count;
    }

    private static void Add(int[] row, int[] other)
    {
        for (int word = 0; word < row.Length; word++)
        {
            row[word] ^= other[word];
        }
    }

    private static int BitCount(int word)
    {
        int count = 0;
        for (; word != 0; word &= word - 1)
        {
            count++;
        }

        return count;
    }

    private static bool Has(int[] cells, int cell) => (cells[cell >> 5] & (1 << (cell & 31))) != 0;

    private static void Include(int[] cells, int cell) => cells[cell >> 5] |= 1 << (cell & 31);
}
