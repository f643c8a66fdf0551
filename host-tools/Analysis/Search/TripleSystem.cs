using System.Numerics;
using System.Runtime.CompilerServices;

namespace XorPod.Analysis.Search;

/// <summary>
/// The data devices of a flat layout at tolerance 3, with a running count of its fatal sets of four. Writing a device as its
/// stripes, they have five shapes: abc with its three parities; abc and abd with two parities; abc, abd and cde with one;
/// abc, abd, cef and def; and the quadrilateral abc, ade, bdf and cef.
/// </summary>
internal sealed class TripleSystem(int stripes)
{
    private const int Side = 64;

    // For two stripes: the third stripes of the devices that are in both, as bits; and the pairs of devices that differ only in them.
    private readonly ulong[] _thirds = new ulong[Side * stripes];
    private readonly int[] _twins = new int[Side * stripes];
    private readonly int[] _lengths = new int[stripes];

    public int FatalFours { get; private set; }

    /// <summary>The pairs of devices in each stripe, summed. It is least when the stripes are equally long.</summary>
    public int Crowding { get; private set; }

    public bool Contains(Triple triple) => ((Thirds(triple.X, triple.Y) >> triple.Z) & 1) != 0;

    /// <param name="triple">A device that is absent.</param>
    /// <param name="fatalFours">What <see cref="FatalFoursThrough"/> gives for it.</param>
    public void Add(Triple triple, int fatalFours)
    {
        FatalFours += fatalFours;
        CountTwins(triple, +1);
        Toggle(triple);
        Crowding += _lengths[triple.X]++ + _lengths[triple.Y]++ + _lengths[triple.Z]++;
    }

    public void Add(Triple triple) => Add(triple, FatalFoursThrough(triple, int.MaxValue));

    /// <returns>The fatal sets that the device was in.</returns>
    public int Remove(Triple triple)
    {
        Crowding -= --_lengths[triple.X] + --_lengths[triple.Y] + --_lengths[triple.Z];
        Toggle(triple);
        CountTwins(triple, -1);
        int fatalFours = FatalFoursThrough(triple, int.MaxValue);
        FatalFours -= fatalFours;
        return fatalFours;
    }

    /// <summary>The fatal sets that a device, now absent, would be in. Counting may stop once they are more than the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FatalFoursThrough(Triple triple, int limit)
    {
        (int x, int y, int z) = triple;
        int sets = 1 + Count(Thirds(x, y)) + Count(Thirds(y, z)) + Count(Thirds(z, x));
        if (sets > limit)
        {
            return sets;
        }

        sets += ThroughPair(x, y, z) + ThroughPair(y, z, x) + ThroughPair(z, x, y);
        ulong outside = ~triple.Column;
        for (int first = 0; first < stripes && sets <= limit; first++)
        {
            ulong lasts = Thirds(y, first) & outside;
            ulong seconds = first == z || lasts == 0 ? 0 : Thirds(x, first) & outside;
            for (; seconds != 0; seconds &= seconds - 1)
            {
                sets += Count(lasts & Thirds(z, BitOperations.TrailingZeroCount(seconds)));
            }
        }

        return sets;
    }

    private static int Count(ulong bits) => BitOperations.PopCount(bits);

    private ulong Thirds(int one, int other) => _thirds[(one * Side) + other];

    /// <summary>The sets of the third and fourth shape that hang on the pair xy of the device xyz.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ThroughPair(int x, int y, int z)
    {
        // Three devices within four stripes are met from all three pairs, and four devices around x from both pairs that have x.
        int sets = _twins[(x * Side) + y] - (2 * Count(Thirds(x, y) & Thirds(x, z)));
        for (ulong others = Thirds(x, y); others != 0; others &= others - 1)
        {
            int other = BitOperations.TrailingZeroCount(others);
            sets += Count(Thirds(z, other)) + _twins[(z * Side) + other] - Count(Thirds(x, z) & Thirds(x, other));
        }

        return sets;
    }

    private void CountTwins(Triple triple, int change)
    {
        (int x, int y, int z) = triple;
        CountTwins(Thirds(x, y), z, change);
        CountTwins(Thirds(y, z), x, change);
        CountTwins(Thirds(z, x), y, change);
    }

    private void CountTwins(ulong others, int stripe, int change)
    {
        for (; others != 0; others &= others - 1)
        {
            int other = BitOperations.TrailingZeroCount(others);
            _twins[(stripe * Side) + other] += change;
            _twins[(other * Side) + stripe] += change;
        }
    }

    private void Toggle(Triple triple)
    {
        (int x, int y, int z) = triple;
        Toggle(x, y, z);
        Toggle(y, z, x);
        Toggle(z, x, y);
    }

    private void Toggle(int one, int other, int third)
    {
        _thirds[(one * Side) + other] ^= 1UL << third;
        _thirds[(other * Side) + one] ^= 1UL << third;
    }
}
