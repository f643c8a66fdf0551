using System;
using XorPod.Core.Layouts;
using XorPod.Core.Platform;

namespace XorPod.Core.Parity;

/// <summary>
/// The firmware's XOR, shaped for nanoFramework's interpreter. It works through the buffers a tile at a time, so
/// that its scratch memory stays small for any layout. One instance serves one thread.
/// </summary>
public sealed class ParityKernel : IParityKernel
{
    private const int ScratchBudgetBytes = 48 * 1024;
    private const int MinTileWords = 8;
    private const int MaxTileWords = 264;
    private const int ArrayOverheadBytes = 40;

    // The word arrays are one of zeros, which pads a short list of terms, one for a running sum, and one for each cell.
    private const int SharedArrays = 2;

    private readonly int[] _terms = new int[WordLoops.Terms];
    private long[][] _words = new long[0][];
    private int _tileBytes;
    private Layout? _checkedLayout;
    private bool _isUnrolled;

    /// <summary>Told before each tile. On a board, a large layout's parity takes longer than a watchdog waits.</summary>
    public IHeartbeat? Heartbeat { get; set; }

    private int Zeros => _words.Length - 1;

    private int Sum => _words.Length - 2;

    /// <inheritdoc/>
    public int ScratchBytes(Layout layout, int byteCount) =>
        (layout.CellCount + SharedArrays) * ((TileWords(layout.CellCount) * WordLoops.WordBytes) + ArrayOverheadBytes);

    /// <inheritdoc/>
    public void Encode(Layout layout, byte[][] cells, int cellLimit, int byteCount)
    {
        Reserve(layout.CellCount);
        int[] data = layout.DataCells;
        int liveCount = data.Length;
        while (liveCount > 0 && data[liveCount - 1] >= cellLimit)
        {
            liveCount--;
        }

        if (liveCount == data.Length && IsUnrolled(layout))
        {
            UnrolledEncoder.Encode(layout, cells, byteCount);
            return;
        }

        for (int start = 0; start < byteCount; start += _tileBytes)
        {
            Heartbeat?.Beat();
            int end = TileEnd(start, byteCount);

            // A lone cell is only ever copied.
            if (liveCount > 1)
            {
                LoadTile(cells, data, liveCount, start, end);
            }

            foreach (Stripe stripe in layout.Stripes)
            {
                EncodeTile(stripe, cells, cellLimit, start, end);
            }
        }
    }

    /// <inheritdoc/>
    public void Combine(byte[][] sources, int sourceCount, byte[] target, int byteCount)
    {
        if (sourceCount == 1)
        {
            Array.Copy(sources[0], target, byteCount);
            return;
        }

        Reserve(0);
        long[] sum = _words[Sum];
        _terms[0] = Sum;
        PadTerms(1);
        for (int start = 0; start < byteCount; start += _tileBytes)
        {
            Heartbeat?.Beat();
            int end = TileEnd(start, byteCount);
            Array.Clear(sum, 0, sum.Length);
            int source = 0;
            for (; source + 4 <= sourceCount; source += 4)
            {
                WordLoops.AddFour(sources, source, sum, start, end);
            }

            for (; source < sourceCount; source++)
            {
                WordLoops.Add(sources[source], sum, start, end);
            }

            WordLoops.Store(_words, _terms, target, start, end);
        }
    }

    private static int TileWords(int cellCount)
    {
        int words = ScratchBudgetBytes / WordLoops.WordBytes / (cellCount + SharedArrays);
        return words < MinTileWords ? MinTileWords : words > MaxTileWords ? MaxTileWords : words;
    }

    private int TileEnd(int start, int byteCount) => byteCount - start < _tileBytes ? byteCount : start + _tileBytes;

    private void Reserve(int cellCount)
    {
        if (_words.Length >= cellCount + SharedArrays)
        {
            return;
        }

        int tileWords = TileWords(cellCount);
        var words = new long[cellCount + SharedArrays][];
        for (int index = 0; index < words.Length; index++)
        {
            words[index] = new long[tileWords];
        }

        _words = words;
        _tileBytes = tileWords * WordLoops.WordBytes;
    }

    private bool IsUnrolled(Layout layout)
    {
        if (layout != _checkedLayout)
        {
            _checkedLayout = layout;
            _isUnrolled = UnrolledEncoder.Encodes(layout);
        }

        return _isUnrolled;
    }

    private void LoadTile(byte[][] cells, int[] data, int liveCount, int start, int end)
    {
        int loaded = 0;
        for (; loaded + 4 <= liveCount; loaded += 4)
        {
            WordLoops.LoadFour(cells, _words, data, loaded, start, end);
        }

        for (; loaded < liveCount; loaded++)
        {
            WordLoops.Load(cells[data[loaded]], _words[data[loaded]], start, end);
        }
    }

    private void EncodeTile(Stripe stripe, byte[][] cells, int cellLimit, int start, int end)
    {
        int count = 0;
        foreach (int cell in stripe.Data)
        {
            if (cell >= cellLimit)
            {
                continue;
            }

            if (count == WordLoops.Terms)
            {
                WordLoops.Fold(_words, _terms, _words[Sum], start, end);
                _terms[0] = Sum;
                count = 1;
            }

            _terms[count++] = cell;
        }

        if (count == 1)
        {
            Array.Copy(cells[_terms[0]], start, cells[stripe.Parity], start, end - start);
        }
        else if (count > 1)
        {
            PadTerms(count);
            WordLoops.Store(_words, _terms, cells[stripe.Parity], start, end);
        }
    }

    private void PadTerms(int count)
    {
        for (int term = count, zeros = Zeros; term < WordLoops.Terms; term++)
        {
            _terms[term] = zeros;
        }
    }
}
