using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Robustness;

internal interface IFailureSampler
{
    /// <summary>
    /// Fails devices one after another, which serves every number of failures at once. For each number it adds an
    /// unbiased estimate of the robustness, from 0 to 1, to the sums.
    /// </summary>
    void Sample(ref SplitMix random, Span<Moments> byFailures);
}
