using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Robustness;

/// <summary>
/// Samples a layout with one row per device without ever losing data. At each step it counts the devices whose
/// failure would be survived, multiplies the estimate by their share, and fails one of them. That takes out most of
/// the variance of drawing and looking. A stripe is a set of bits, one for each device; eliminating the failed
/// devices leaves stripes that hold just the devices that may still fail.
/// </summary>
internal sealed class WeightedSampler : IFailureSampler
{
    private const int BlockBits = 256;
    private const int BlockWords = BlockBits / 64;

    private readonly int _devices;
    private readonly int _stripeCount;
    private readonly Vector256<ulong>[] _intact;
    private readonly Vector256<ulong>[] _stripes;
    private readonly Vector256<ulong>[] _mayFail;

    public WeightedSampler(Layout layout)
    {
        _devices = layout.DeviceCount;
        _stripeCount = layout.Stripes.Length;
        _mayFail = new Vector256<ulong>[(_devices + BlockBits - 1) / BlockBits];
        _intact = new Vector256<ulong>[_mayFail.Length * _stripeCount];
        _stripes = new Vector256<ulong>[_intact.Length];
        foreach ((int index, Stripe stripe) in layout.Stripes.Index())
        {
            foreach (int device in stripe.Data.Append(stripe.Parity))
            {
                Words(_intact)[WordOf(device) + (index * BlockWords)] |= 1UL << device;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(ref SplitMix random, Span<Moments> byFailures)
    {
        _intact.AsSpan().CopyTo(_stripes);
        Array.Clear(_mayFail);
        for (int index = 0; index < _stripes.Length; index++)
        {
            _mayFail[index / _stripeCount] |= _stripes[index];
        }

        double robustness = 1;
        ReadOnlySpan<ulong> mayFail = Words(_mayFail);
        for (int failed = 0; failed < _stripeCount; failed++)
        {
            int choices = 0;
            foreach (ulong word in mayFail)
            {
                choices += BitOperations.PopCount(word);
            }

            robustness *= (double)choices / (_devices - failed);
            byFailures[failed + 1] = byFailures[failed + 1].Plus(robustness);

            // Every stripe has a parity of its own, so while one is left there is a device to choose.
            int device;
            do
            {
                device = random.Below(_devices);
            }
            while (((mayFail[device >> 6] >> device) & 1) == 0);
            Eliminate(device, _stripeCount - failed);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<ulong> Words(Span<Vector256<ulong>> blocks) => MemoryMarshal.Cast<Vector256<ulong>, ulong>(blocks);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int WordOf(int device) => (device / BlockBits * _stripeCount * BlockWords) + (device % BlockBits / 64);

    /// <summary>Uses up one stripe of the device to take it out of the others, and moves the last stripe into the gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int device, int stripesLeft)
    {
        ReadOnlySpan<ulong> words = Words(_stripes)[WordOf(device)..];
        int used = stripesLeft - 1;
        while (((words[used * BlockWords] >> device) & 1) == 0)
        {
            used--;
        }

        // The block that holds the device's bit decides which stripes change, so it changes last.
        for (int step = 0, block = device / BlockBits; step < _mayFail.Length; step++)
        {
            block = block + 1 == _mayFail.Length ? 0 : block + 1;
            Span<Vector256<ulong>> stripes = _stripes.AsSpan(block * _stripeCount, stripesLeft);
            Vector256<ulong> pivot = stripes[used];
            Vector256<ulong> union = Vector256<ulong>.Zero;
            for (int index = 0; index < stripes.Length; index++)
            {
                union |= stripes[index] ^= pivot & Vector256.Create(0 - ((words[index * BlockWords] >> device) & 1));
            }

            stripes[used] = stripes[^1];
            _mayFail[block] = union;
        }
    }
}
