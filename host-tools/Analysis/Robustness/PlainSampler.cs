using XorPod.Analysis.Counting;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Robustness;

/// <summary>Fails devices in random order until data is lost. It serves the layouts that <see cref="WeightedSampler"/> cannot.</summary>
internal sealed class PlainSampler(FailureSet failed, int devices) : IFailureSampler
{
    private readonly int[] _order = [.. Enumerable.Range(0, devices)];

    public void Sample(ref SplitMix random, Span<Moments> byFailures)
    {
        failed.Clear();
        for (int count = 0; count + 1 < byFailures.Length; count++)
        {
            int pick = count + random.Below(devices - count);
            (_order[count], _order[pick]) = (_order[pick], _order[count]);
            if (!failed.TryAdd(_order[count]))
            {
                return;
            }

            byFailures[count + 1] = byFailures[count + 1].Plus(1);
        }
    }
}
