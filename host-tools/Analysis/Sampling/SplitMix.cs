using System.Runtime.CompilerServices;

namespace XorPod.Analysis.Sampling;

/// <summary>
/// The SplitMix64 generator. A seeded <see cref="Random"/> is several times slower, and its streams for
/// neighbouring seeds are correlated, which would narrow the intervals falsely.
/// </summary>
internal struct SplitMix(int seed, long stream)
{
    private ulong _state = Mix(Mix((ulong)seed) + (ulong)stream);

    /// <summary>A whole number from 0 up to, but not including, the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int limit) => (int)(((Next() >> 24) * (ulong)limit) >> 40);

    /// <summary>A number from 0 up to, but not including, 1.</summary>
    public double NextFraction() => (Next() >> 11) / (double)(1UL << 53);

    /// <summary>Moves so many items, drawn at random, to the front.</summary>
    public Span<int> Draw(Span<int> items, int count)
    {
        for (int drawn = 0; drawn < count; drawn++)
        {
            int pick = drawn + Below(items.Length - drawn);
            (items[drawn], items[pick]) = (items[pick], items[drawn]);
        }

        return items[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Next() => Mix(_state += 0x9E3779B97F4A7C15);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
