using System.Numerics;
using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Counting;

/// <summary>How many failure sets of each size, from 0 up, lose no data.</summary>
/// <param name="BySize">The counts, which are exact.</param>
/// <param name="IsComplete">Whether every larger set is known to be fatal.</param>
/// <param name="Method">How they were found.</param>
internal sealed record SurvivorCounts(BigInteger[] BySize, bool IsComplete, RobustnessMethod Method)
{
    public static SurvivorCounts OfClosedForm(BigInteger[] bySize) => new(bySize, IsComplete: true, RobustnessMethod.ClosedForm);
}
