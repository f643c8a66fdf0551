using System.Runtime.InteropServices;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Search;

/// <summary>
/// One round of the search. It starts from a colouring in which a turn of the ring by two vertices moves every
/// colour on by one, which makes the stripes equal, and swaps the colours of two edges at a time, which keeps them
/// so. A symmetric round first searches among such starts: they are few, and from d = 7 up the best lie there.
/// </summary>
internal sealed class Annealing
{
    private readonly int _d;
    private readonly Edge[] _edges;
    private readonly Edge[] _orbitStarts;
    private readonly ScoredColouring _colouring;
    private readonly List<(Edge Edge, int Colour)> _beforeMove = [];
    private SplitMix _random;
    private (Edge Edge, int Colour)[] _best = [];
    private int _bestFatalFours = int.MaxValue;

    private Annealing(int d, SplitMix random)
    {
        _d = d;
        _random = random;
        _colouring = new ScoredColouring(d);
        _edges = [.. Edge.All(d).Where(edge => !edge.IsDiameter(d))];
        _orbitStarts = [.. _edges.Where(edge => edge.One < 2 && edge.Other - edge.One < d)];
    }

    /// <returns>The best colouring met, by edge device, and its count of fatal sets of four.</returns>
    public static (int[] ColourOfEdge, int FatalFours) Run(int d, SplitMix random, bool symmetric)
    {
        var round = new Annealing(d, random);
        foreach (Edge start in round._orbitStarts)
        {
            round.PaintOrbit(start);
        }

        if (symmetric)
        {
            round.Cool(round.RepaintAnOrbit, movesPerEdge: 200, hot: 1.0 * d, cold: 0.45 * d);
            round.Cool(round.SwapTwoColours, movesPerEdge: 100, hot: 0.25, cold: 0.1);
        }
        else
        {
            round.Cool(round.SwapTwoColours, movesPerEdge: 2000, hot: 0.35, cold: 0.17);
        }

        return ([.. Edge.All(d).Select(edge => edge.IsDiameter(d) ? edge.One : round._colouring.ColourOf(edge))], round._bestFatalFours);
    }

    /// <summary>Makes moves, keeping those that make things worse less and less often, and ends on the best colouring met.</summary>
    private void Cool(Action move, int movesPerEdge, double hot, double cold)
    {
        KeepIfBest();
        int moves = movesPerEdge * _edges.Length;
        double cooling = Math.Pow(cold / hot, 1.0 / moves);
        for (double temperature = hot; moves > 0; moves--, temperature *= cooling)
        {
            int before = _colouring.FatalFours;
            _beforeMove.Clear();
            move();
            int worsening = _colouring.FatalFours - before;
            if (worsening > 0 && _random.NextFraction() >= Math.Exp(-worsening / temperature))
            {
                _colouring.Restore(CollectionsMarshal.AsSpan(_beforeMove), before);
            }

            KeepIfBest();
        }

        _colouring.Restore(_best, _bestFatalFours);
    }

    private void KeepIfBest()
    {
        if (_colouring.FatalFours < _bestFatalFours)
        {
            _bestFatalFours = _colouring.FatalFours;
            _best = Array.ConvertAll(_edges, edge => (edge, _colouring.ColourOf(edge)));
        }
    }

    private void RepaintAnOrbit() => PaintOrbit(_orbitStarts[_random.Below(_orbitStarts.Length)]);

    private void PaintOrbit(Edge start)
    {
        int firstColour = _random.Below(_d);
        for (int turn = 0; turn < _d; turn++)
        {
            Paint(start.Turned(_d, 2 * turn), (firstColour + turn) % _d);
        }
    }

    private void SwapTwoColours()
    {
        (Edge one, Edge other) = (_edges[_random.Below(_edges.Length)], _edges[_random.Below(_edges.Length)]);
        (int oneColour, int otherColour) = (_colouring.ColourOf(one), _colouring.ColourOf(other));
        if (oneColour != otherColour)
        {
            Paint(one, otherColour);
            Paint(other, oneColour);
        }
    }

    private void Paint(Edge edge, int colour)
    {
        _beforeMove.Add((edge, _colouring.ColourOf(edge)));
        _colouring.Paint(edge, colour);
    }
}
