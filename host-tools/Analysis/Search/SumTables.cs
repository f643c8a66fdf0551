using System.Runtime.CompilerServices;

namespace XorPod.Analysis.Search;

/// <summary>A set of short columns, and for every possible column the number of ways in which two or three of them add up to it.</summary>
internal sealed class SumTables(int stripes)
{
    private readonly int[] _columns = new int[1 << stripes];
    private readonly int[] _ofOneOrTwo = new int[1 << stripes];
    private readonly int[] _ofThree = new int[1 << stripes];

    public int Count { get; private set; }

    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, Count);

    public int FatalFours { get; private set; }

    /// <summary>Whether an absent column would make a fatal set of three or fewer.</summary>
    public bool Clashes(int column) => column == 0 || _ofOneOrTwo[column] > 0;

    /// <summary>The fatal sets of four that an absent column would be in, if it does not clash.</summary>
    public int FatalFoursThrough(int column) => _ofThree[column];

    public void Add(int column)
    {
        FatalFours += _ofThree[column];
        Tally(column, +1);
        _columns[Count++] = column;
    }

    /// <summary>Takes a column out, and puts the last one in its place.</summary>
    public void RemoveAt(int index)
    {
        int column = _columns[index];
        _columns[index] = _columns[--Count];
        Tally(column, -1);
        FatalFours -= _ofThree[column];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tally(int column, int change)
    {
        ReadOnlySpan<int> others = Columns;
        _ofOneOrTwo[column] += change;
        for (int first = 0; first < others.Length; first++)
        {
            int pair = column ^ others[first];
            _ofOneOrTwo[pair] += change;
            foreach (int second in others[..first])
            {
                _ofThree[pair ^ second] += change;
            }
        }
    }
}
