using System.Numerics;
using System.Runtime.CompilerServices;

namespace XorPod.Analysis.Search;

/// <summary>
/// Colours on the data edges of a punctured layout, with a running count of its fatal sets of four. They come in
/// four shapes: an edge with its three parities; two edges of one colour that meet, with the parities at their far
/// ends; a triangle that repeats a colour, with one colour's parity; and a four-cycle whose colours pair up.
/// </summary>
internal sealed class ScoredColouring(int d)
{
    private const int None = -1;

    private readonly int _vertices = 2 * d;
    private readonly int[] _colours = [.. Enumerable.Repeat(None, 4 * d * d)];

    // Sets of vertices as bits: those joined to a vertex by one colour, and by any.
    private readonly uint[] _neighboursByColour = new uint[2 * d * d];
    private readonly uint[] _neighbours = new uint[2 * d];

    public int FatalFours { get; private set; }

    public int ColourOf(Edge edge) => _colours[(edge.One * _vertices) + edge.Other];

    public void Paint(Edge edge, int colour)
    {
        int old = ColourOf(edge);
        if (old != None)
        {
            Toggle(edge, old);
            FatalFours -= FatalFoursThrough(edge, old);
        }

        FatalFours += FatalFoursThrough(edge, colour);
        Toggle(edge, colour);
        Record(edge, colour);
    }

    /// <summary>Paints edges back as they were, which needs no counting.</summary>
    public void Restore(ReadOnlySpan<(Edge Edge, int Colour)> before, int fatalFours)
    {
        foreach ((Edge edge, int colour) in before)
        {
            Toggle(edge, ColourOf(edge));
            Toggle(edge, colour);
            Record(edge, colour);
        }

        FatalFours = fatalFours;
    }

    private void Record(Edge edge, int colour) =>
        _colours[(edge.One * _vertices) + edge.Other] = _colours[(edge.Other * _vertices) + edge.One] = colour;

    private void Toggle(Edge edge, int colour)
    {
        (int one, int other) = edge;
        _neighboursByColour[(one * d) + colour] ^= 1u << other;
        _neighboursByColour[(other * d) + colour] ^= 1u << one;
        _neighbours[one] ^= 1u << other;
        _neighbours[other] ^= 1u << one;
    }

    /// <summary>The fatal sets that an edge, now absent, would be in if it had the colour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FatalFoursThrough(Edge edge, int colour)
    {
        (int one, int other) = edge;
        ReadOnlySpan<uint> byColour = _neighboursByColour;
        uint atOne = byColour[(one * d) + colour];
        uint atOther = byColour[(other * d) + colour];
        uint triangleTips = JoinedAlike(one, other) | (atOne & _neighbours[other]) | (atOther & _neighbours[one]);
        int sets = 1 + BitOperations.PopCount(atOne) + BitOperations.PopCount(atOther) + BitOperations.PopCount(triangleTips);
        for (uint left = _neighbours[one]; left != 0; left &= left - 1)
        {
            int third = BitOperations.TrailingZeroCount(left);
            int second = _colours[(one * _vertices) + third];
            uint fourths = second == colour
                ? JoinedAlike(third, other)
                : (byColour[(third * d) + second] & atOther) | (byColour[(third * d) + colour] & byColour[(other * d) + second]);
            sets += BitOperations.PopCount(fourths);
        }

        return sets;
    }

    /// <summary>The vertices that reach both of these by edges of one colour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint JoinedAlike(int one, int other)
    {
        uint joined = 0;
        for (int colour = 0; colour < d; colour++)
        {
            joined |= _neighboursByColour[(one * d) + colour] & _neighboursByColour[(other * d) + colour];
        }

        return joined;
    }
}
