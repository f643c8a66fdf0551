using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using XorPod.Analysis.Sampling;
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
    private const int MaxDevices = 256;

    private readonly int _devices;
    private readonly Vector256<ulong> _protectedDevices;
    private readonly Bits[] _intact;
    private readonly Bits[] _stripes;

    public WeightedSampler(Layout layout)
    {
        _devices = layout.DeviceCount;
        _intact = new Bits[layout.Stripes.Length];
        _stripes = new Bits[_intact.Length];
        foreach ((int index, Stripe stripe) in layout.Stripes.Index())
        {
            foreach (int device in stripe.Data.Append(stripe.Parity))
            {
                _intact[index][device / 64] |= 1UL << device;
            }

            _protectedDevices |= VectorOf(ref _intact[index]);
        }
    }

    public static bool Suits(Layout layout) => layout is { RowsPerDevice: 1, DeviceCount: <= MaxDevices };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(ref SplitMix random, Span<Moments> byFailures)
    {
        Span<Bits> stripes = _stripes;
        _intact.CopyTo(stripes);
        Bits mayFail = default;
        VectorOf(ref mayFail) = _protectedDevices;
        double robustness = 1;
        for (int failed = 0; !stripes.IsEmpty; failed++, stripes = stripes[..^1])
        {
            int choices = BitOperations.PopCount(mayFail[0]) + BitOperations.PopCount(mayFail[1])
                + BitOperations.PopCount(mayFail[2]) + BitOperations.PopCount(mayFail[3]);
            robustness *= (double)choices / (_devices - failed);
            byFailures[failed + 1] = byFailures[failed + 1].Plus(robustness);

            // Every stripe has a parity of its own, so while one is left there is a device to choose.
            int device;
            do
            {
                device = random.Below(_devices);
            }
            while (((mayFail[device >> 6] >> device) & 1) == 0);
            VectorOf(ref mayFail) = Eliminate(stripes, device);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector256<ulong> VectorOf(ref Bits bits) => ref Unsafe.As<Bits, Vector256<ulong>>(ref bits);

    /// <summary>
    /// Uses up the device's first stripe to take it out of the others, closes the gap, and returns the devices left.
    /// Masks stand in for branches, which would be mispredicted at every step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Eliminate(Span<Bits> stripes, int device)
    {
        int word = (device >> 6) & 3;
        var bit = Vector256.Create(1UL << device);
        Vector256<ulong> held = VectorOf(ref stripes[0]);
        Vector256<ulong> heldHasDevice = Vector256.Equals(Vector256.Create(stripes[0][word]) & bit, bit);
        Vector256<ulong> union = Vector256<ulong>.Zero;
        ref Bits previous = ref stripes[0];
        foreach (ref Bits stripe in stripes[1..])
        {
            Vector256<ulong> next = VectorOf(ref stripe);
            Vector256<ulong> hasDevice = Vector256.Equals(Vector256.Create(stripe[word]) & bit, bit);
            union |= VectorOf(ref previous) = Vector256.ConditionalSelect(heldHasDevice, next ^ (held & hasDevice), held);
            held = Vector256.ConditionalSelect(heldHasDevice, held, next);
            heldHasDevice |= hasDevice;
            previous = ref stripe;
        }

        return union;
    }

    [InlineArray(MaxDevices / 64)]
    private struct Bits
    {
        private ulong _word;
    }
}
