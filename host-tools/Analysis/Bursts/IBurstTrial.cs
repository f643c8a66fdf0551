using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Bursts;

/// <summary>Plays bursts in one enclosure, on one thread.</summary>
internal interface IBurstTrial
{
    /// <summary>A measure of the time taken so far, in seats of failed devices.</summary>
    long Work { get; }

    /// <param name="failed">Distinct devices, in the order in which they fail.</param>
    /// <returns>An unbiased sample of the chance of loss.</returns>
    double Loss(ReadOnlySpan<int> failed, ref SplitMix random);
}
