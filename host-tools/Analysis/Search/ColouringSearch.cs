using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Sampling;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Search;

/// <summary>Looks for the colouring of a punctured layout that has the fewest fatal sets of four failures.</summary>
internal static class ColouringSearch
{
    public const int MaxRounds = 100_000;

    private const int RoundsPerFreeRound = 4;

    /// <summary>The best of some independent rounds, on all cores. A seed gives the same result on any number of them.</summary>
    public static FoundColouring Run(int d, int rounds, int seed, Action<double>? progress = null)
    {
        if (d < PuncturedLayout.MinColours || d > PuncturedLayout.MaxColours)
        {
            throw new ArgumentException($"D must be from {PuncturedLayout.MinColours} to {PuncturedLayout.MaxColours}, not {d}.");
        }

        CheckRounds(rounds);
        var results = new (int[] ColourOfEdge, int FatalFours)[rounds];
        int done = 0;
        Parallel.For(0, rounds, round =>
        {
            results[round] = Annealing.Run(d, new SplitMix(seed, round), symmetric: (round + 1) % RoundsPerFreeRound != 0);
            progress?.Invoke((double)Interlocked.Increment(ref done) / rounds);
        });
        (int[] colourOfEdge, int fatalFours) = results.MinBy(result => result.FatalFours);
        LayoutSpec spec = SpecParser.Graph(PuncturedLayout.FromColouring($"searched:{d}", d, colourOfEdge));

        // The running count knows four shapes of fatal set. Counting again from the equations proves it right.
        return FatalSets(spec, failures: 3) == 0 && FatalSets(spec, failures: 4) == fatalFours
            ? new FoundColouring(spec, string.Concat(colourOfEdge.Select(colour => (char)('a' + colour))), fatalFours)
            : throw new InvalidOperationException("The search's count of fatal sets differs from enumeration. This is a bug.");
    }

    public static void CheckRounds(int rounds)
    {
        if (rounds < 1 || rounds > MaxRounds)
        {
            throw new ArgumentException($"The number of rounds must be from 1 to {MaxRounds}, not {rounds}.");
        }
    }

    /// <summary>The fatal sets of three or four failures at tolerance 3, by enumeration.</summary>
    public static int FatalSets(LayoutSpec spec, int failures) =>
        (int)(Binomials.Choose(spec.DeviceCount, failures) - spec.At(3).CountSurvivors(CountingEffort.FirstSizes).BySize[failures]);
}
