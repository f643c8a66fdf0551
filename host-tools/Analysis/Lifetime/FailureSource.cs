using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>The failures of one enclosure, in order of time. They do not depend on the repairs.</summary>
internal abstract class FailureSource
{
    /// <summary>What is known of the repair of the failure that was returned last.</summary>
    public RecordedRepair? LastRepair { get; protected set; }

    /// <summary>Begins a lifetime, and returns its first failure.</summary>
    public abstract Failure First(ref SplitMix random);

    public abstract Failure Next(ref SplitMix random);
}
