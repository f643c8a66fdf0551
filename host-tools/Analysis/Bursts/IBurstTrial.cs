using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Bursts;

/// <summary>Plays bursts in one enclosure, on one thread.</summary>
internal interface IBurstTrial
{
    /// <param name="failed">Distinct devices, in the order in which they fail.</param>
    /// <returns>0 if the data survives, and otherwise the weight of this trial, which is 1 for an unbiased draw.</returns>
    double Loss(ReadOnlySpan<int> failed, ref SplitMix random);
}
