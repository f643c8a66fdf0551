using System.Runtime.InteropServices;

namespace XorPod.Simulator.Faults;

/// <summary>What an interrupted program or erase leaves behind.</summary>
internal enum TearKind
{
    Untouched,
    Complete,

    /// <summary>The bytes up to some point changed, and the rest did not.</summary>
    Prefix,

    /// <summary>Each bit changed or not, at random.</summary>
    Scattered,

    /// <summary>The first bytes are the programmed ones, or those from before the erase. The rest are scattered.</summary>
    GoodHeader,

    /// <summary>All but a few bits changed.</summary>
    NearlyComplete,

    /// <summary>Only a few bits changed.</summary>
    BarelyBegun,

    /// <summary>A NOR erase first programs every bit, and stopped there.</summary>
    Zeroed,

    /// <summary>All changed, but a few bits read either way each time.</summary>
    Unsteady,

    /// <summary>Reads as blank. Once it is programmed, a few bits read either way each time.</summary>
    FalselyBlank,
}

/// <summary>Mixes the bytes from before an operation with those that it was to leave.</summary>
internal static class Tear
{
    public const int SteadyKinds = (int)TearKind.Unsteady;
    public const int Kinds = (int)TearKind.FalselyBlank + 1;

    /// <summary>Turns <paramref name="target"/> into the torn bytes.</summary>
    public static void Apply(TearKind kind, bool isErase, ReadOnlySpan<byte> old, Span<byte> target, SeededRandom random)
    {
        int split = random.Below(old.Length + 1);
        switch (kind)
        {
            case TearKind.Untouched or TearKind.FalselyBlank when !isErase:
            case TearKind.Untouched:
                old.CopyTo(target);
                break;
            case TearKind.Prefix:
                old[split..].CopyTo(target[split..]);
                break;
            case TearKind.GoodHeader:
                int header = Math.Min(16 << random.Below(5), old.Length / 2);
                old[..(isErase ? header : 0)].CopyTo(target);
                Scatter(old[header..], target[header..], random);
                break;
            case TearKind.NearlyComplete:
                TakeFewBits(old, target, random);
                break;
            case TearKind.BarelyBegun:
                byte[] intended = target.ToArray();
                old.CopyTo(target);
                TakeFewBits(intended, target, random);
                break;
            case TearKind.Zeroed when isErase:
                old.CopyTo(target);
                target[..split].Clear();
                break;
            case TearKind.Scattered or TearKind.Zeroed:
                Scatter(old, target, random);
                break;
        }
    }

    /// <summary>A random bit in which the two differ, as a byte offset and a mask; the mask is 0 if they are equal.</summary>
    public static (int Offset, byte Mask) DifferingBit(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other, SeededRandom random)
    {
        int start = random.Below(one.Length);
        int offset = start + one[start..].CommonPrefixLength(other[start..]);
        offset = offset < one.Length ? offset : one.CommonPrefixLength(other);
        if (offset == one.Length)
        {
            return (0, 0);
        }

        byte mask = random.NextBitMask();
        while (((one[offset] ^ other[offset]) & mask) == 0)
        {
            mask = byte.RotateLeft(mask, 1);
        }

        return (offset, mask);
    }

    private static void TakeFewBits(ReadOnlySpan<byte> source, Span<byte> target, SeededRandom random)
    {
        for (int bits = 1 + random.Below(4); bits > 0; bits--)
        {
            (int offset, byte mask) = DifferingBit(source, target, random);
            target[offset] ^= mask;
        }
    }

    private static void Scatter(ReadOnlySpan<byte> old, Span<byte> target, SeededRandom random)
    {
        ReadOnlySpan<ulong> oldWords = MemoryMarshal.Cast<byte, ulong>(old);
        Span<ulong> words = MemoryMarshal.Cast<byte, ulong>(target);
        for (int at = 0; at < words.Length; at++)
        {
            words[at] ^= (words[at] ^ oldWords[at]) & random.NextBits();
        }

        for (int at = words.Length * sizeof(ulong); at < target.Length; at++)
        {
            target[at] ^= (byte)((target[at] ^ old[at]) & (byte)random.NextBits());
        }
    }
}
