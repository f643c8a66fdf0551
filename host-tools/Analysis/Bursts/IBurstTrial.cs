using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Bursts;

/// <summary>Plays bursts in one enclosure, on one thread.</summary>
internal interface IBurstTrial
{
    /// <param name="failed">Distinct devices, in the order in which they fail.</param>
    bool LosesData(ReadOnlySpan<int> failed, ref SplitMix random);
}
