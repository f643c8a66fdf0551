using System.Runtime.CompilerServices;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Search;

/// <summary>
/// Anneals the data devices of a flat layout. They come in orbits under a turn of the stripes, and an orbit moves as one, which
/// shrinks the search by the orbit's length and finds designs that free moves do not. With a length of 1 every device moves freely.
/// </summary>
internal sealed class TripleAnnealing
{
    private const int TriesPerMove = 24;

    private readonly int _stripes;
    private readonly int _orbitLength;
    private readonly int[] _turn;
    private readonly TripleSystem _system;
    private readonly List<Triple> _starts = [];
    private SplitMix _random;

    /// <summary>The turn moves the stripes in rings of the orbit's length, and leaves those that are over where they are.</summary>
    public TripleAnnealing(int stripes, int orbitLength, SplitMix random)
    {
        _stripes = stripes;
        _orbitLength = orbitLength;
        _random = random;
        _system = new TripleSystem(stripes);
        int inRings = stripes / orbitLength * orbitLength;
        _turn = [.. Enumerable.Range(0, stripes).Select(at => at < inRings ? at - (at % orbitLength) + ((at + 1) % orbitLength) : at)];
    }

    public FoundTriples Current => new([.. _starts.SelectMany(Orbit)], _system.FatalFours, _system.Crowding);

    /// <summary>Free moves from a given start.</summary>
    public static TripleAnnealing From(FoundTriples start, int stripes, SplitMix random)
    {
        var annealing = new TripleAnnealing(stripes, orbitLength: 1, random);
        foreach (Triple triple in start.Triples)
        {
            annealing._system.Add(triple);
            annealing._starts.Add(triple);
        }

        return annealing;
    }

    /// <summary>Adds the cheapest orbits or drops the dearest, until there are so many or no more fit.</summary>
    public void Resize(int orbits)
    {
        while (_starts.Count > orbits)
        {
            Triple dearest = _starts.MaxBy(CostOfPresent);
            RemoveOrbit(dearest, _orbitLength);
            _starts.Remove(dearest);
        }

        while (_starts.Count < orbits && CheapestAbsent() is { } cheapest)
        {
            AddOrbit(cheapest);
            _starts.Add(cheapest);
        }
    }

    /// <summary>Makes moves, and returns the best that it met.</summary>
    /// <param name="moves">How many.</param>
    /// <param name="hot">The chance, at first, of taking a move that adds a fatal set for each device that it moves.</param>
    /// <param name="cold">That chance at the end.</param>
    public FoundTriples Cool(int moves, double hot, double cold)
    {
        FoundTriples best = Current;
        for (int move = 0; move < moves && _starts.Count > 0; move++)
        {
            Move(_random.Below(_starts.Count), hot + ((cold - hot) * move / moves));
            if (best.IsWorseThan(_system.FatalFours, _system.Crowding))
            {
                best = Current;
            }
        }

        return best;
    }

    /// <summary>Takes an orbit out, lets it wander one stripe at a time, and puts it back where it ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int index, double chance)
    {
        Triple start = _starts[index];
        int cost = RemoveOrbit(start, _orbitLength);
        for (int tries = 0; tries < TriesPerMove; tries++)
        {
            start = new Triple(start.Y, start.Z, start.X);
            Triple next = start with { Z = _random.Below(_stripes) };
            if (((start.Column >> next.Z) & 1) != 0)
            {
                continue;
            }

            int limit = cost;
            while (_random.NextFraction() < chance)
            {
                limit += _orbitLength;
            }

            int nextCost = CostOfAbsent(next, limit);
            if (nextCost <= limit)
            {
                (start, cost) = (next, nextCost);
            }
        }

        AddOrbit(start);
        _starts[index] = start;
    }

    private Triple? CheapestAbsent()
    {
        Triple? cheapest = null;
        int least = int.MaxValue / 2;
        int ties = 0;
        foreach (Triple triple in Triple.All(_stripes))
        {
            int cost = CostOfAbsent(triple, least);
            if (cost < least)
            {
                (least, ties) = (cost, 0);
            }

            if (cost == least && _random.Below(++ties) == 0)
            {
                cheapest = triple;
            }
        }

        return cheapest;
    }

    private int CostOfPresent(Triple start)
    {
        int cost = RemoveOrbit(start, _orbitLength);
        AddOrbit(start);
        return cost;
    }

    /// <returns>The fatal sets that the orbit would add. More than the limit if they are, or if the orbit is present or short.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CostOfAbsent(Triple start, int limit)
    {
        int cost = 0;
        int added = 0;
        int first = 0;
        for (Triple triple = start; added < _orbitLength; triple = triple.MovedBy(_turn))
        {
            // By symmetry, each of the devices still to come costs at least as much as the first.
            int later = _orbitLength - added - 1;
            int allowed = added == 0 ? limit / _orbitLength : limit - cost - (later * first);
            int sets = _system.Contains(triple) ? int.MaxValue : _system.FatalFoursThrough(triple, allowed);
            if (sets > allowed || later == 0)
            {
                cost = sets > allowed ? int.MaxValue : cost + sets;
                break;
            }

            first = added == 0 ? sets : first;
            _system.Add(triple, sets);
            cost += sets;
            added++;
        }

        RemoveOrbit(start, added);
        return cost;
    }

    private void AddOrbit(Triple triple)
    {
        for (int turns = 0; turns < _orbitLength; turns++, triple = triple.MovedBy(_turn))
        {
            _system.Add(triple);
        }
    }

    private int RemoveOrbit(Triple triple, int length)
    {
        int cost = 0;
        for (int turns = 0; turns < length; turns++, triple = triple.MovedBy(_turn))
        {
            cost += _system.Remove(triple);
        }

        return cost;
    }

    private IEnumerable<Triple> Orbit(Triple triple)
    {
        for (int turns = 0; turns < _orbitLength; turns++, triple = triple.MovedBy(_turn))
        {
            yield return triple;
        }
    }
}
