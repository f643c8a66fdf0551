using XorPod.Analysis.Layouts;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Search;

/// <summary>
/// Looks for the forms of <c>flat:N</c> at tolerance 3 that have the fewest fatal sets of four. All N with the same number of
/// parities are searched together, since a good layout for one is a good start for the next.
/// </summary>
internal sealed class FlatSearch
{
    private const int MovesPerOrbit = 600;
    private const int MovesPerDeviceAndRound = 10;
    private const int MostFixedStripes = 3;
    private const int LongestOrbit = 19;

    private readonly int _stripes;
    private readonly int _seed;
    private readonly SortedDictionary<int, FoundTriples> _bestByData = [];
    private readonly int[] _dataCounts;
    private int _streams;

    private FlatSearch(int devices, int seed)
    {
        _stripes = AnyCountLayouts.FlatParitiesAtThree(devices);
        _seed = seed;
        _dataCounts =
        [
            .. Enumerable.Range(AnyCountLayouts.MinFlatDevices, AnyCountLayouts.MaxFlatDevices - AnyCountLayouts.MinFlatDevices + 1)
                .Where(other => AnyCountLayouts.FlatParitiesAtThree(other) == _stripes)
                .Select(other => other - _stripes),
        ];
    }

    /// <returns>The best form for these devices and for each of their neighbours, with the search's own count of its fatal sets.</returns>
    public static (ColumnTable Form, int FatalFours)[] Run(int devices, int rounds, int seed, Action<double>? progress = null)
    {
        var search = new FlatSearch(devices, seed);
        int[] lengths = [.. Enumerable.Range(1, search._stripes).Where(search.SuitsAsOrbitLength)];
        for (int round = 0; round < rounds; round++)
        {
            search.TrySymmetry(lengths[round % lengths.Length]);
            progress?.Invoke(0.5 * (round + 1) / rounds);
        }

        int[] downAndUp = [.. search._dataCounts.Reverse(), .. search._dataCounts];
        foreach ((int step, int data) in downAndUp.Index())
        {
            search.Polish(data, rounds * MovesPerDeviceAndRound * data);
            progress?.Invoke(0.5 + (0.5 * (step + 1) / downAndUp.Length));
        }

        return [.. search._bestByData.Values.Select(best => (search.FormOf(best), best.FatalFours))];
    }

    private ColumnTable FormOf(FoundTriples found) => new ColumnTable(_stripes, [.. found.Triples.Select(one => one.Column)]).Sorted();

    // Free moves are left to the polishing, unless the stripes are too few to have much symmetry. Long orbits leave too little choice.
    private bool SuitsAsOrbitLength(int length) =>
        (length > 2 || _stripes < 14)
        && _stripes % length <= Math.Min(MostFixedStripes, length / 3)
        && length <= Math.Min(LongestOrbit, _dataCounts[^1] / 2);

    private SplitMix NextStream() => new(_seed, _streams++);

    private void TrySymmetry(int orbitLength)
    {
        int data = _dataCounts[NextStream().Below(_dataCounts.Length)];
        int orbits = Math.Max(1, (data + (orbitLength / 2)) / orbitLength);
        var annealing = new TripleAnnealing(_stripes, orbitLength, NextStream());
        annealing.Resize(orbits);
        Spread(annealing.Cool(MovesPerOrbit * data / orbitLength, hot: 0.06, cold: 0.008));
    }

    private void Polish(int data, int moves) =>
        Spread(TripleAnnealing.From(_bestByData[data], _stripes, NextStream()).Cool(moves, hot: 0.02, cold: 0.002));

    /// <summary>Offers a find to every count of devices, shrunk or grown to fit.</summary>
    private void Spread(FoundTriples found)
    {
        int size = found.Triples.Length;
        Offer(found, _dataCounts.Where(data => data <= size).Reverse());
        Offer(found, _dataCounts.Where(data => data > size));
    }

    private void Offer(FoundTriples found, IEnumerable<int> dataCounts)
    {
        var annealing = TripleAnnealing.From(found, _stripes, NextStream());
        foreach (int data in dataCounts)
        {
            annealing.Resize(data);
            FoundTriples resized = annealing.Current;
            if (!_bestByData.TryGetValue(data, out FoundTriples? best) || best.IsWorseThan(resized.FatalFours, resized.Crowding))
            {
                _bestByData[data] = resized;
            }
        }
    }
}
