namespace XorPod.Client.Advice;

/// <summary>One form of the layout.</summary>
/// <param name="Tolerance">Its tolerance.</param>
/// <param name="Nines">The least nines of survival over the mission; null while nothing bounds the failures or the bad blocks.</param>
/// <param name="MeetsTarget">Whether those reach the goal's.</param>
/// <param name="CapacityBytes">What fits in this form.</param>
public sealed record ToleranceOption(int Tolerance, double? Nines, bool MeetsTarget, long CapacityBytes);

/// <summary>What one input says.</summary>
/// <param name="Input">The input.</param>
/// <param name="Text">Its evidence, in words for people.</param>
public sealed record Finding(AdviceDriver Input, string Text);

/// <summary>The advisor's decision and its grounds.</summary>
public sealed class Recommendation
{
    // Working out the words and the remedies costs more than the decision, and a simulation never asks.
    private readonly Func<IReadOnlyList<string>> _explain;
    private readonly Func<IReadOnlyList<Finding>> _find;

    internal Recommendation(ServiceEvidence evidence, Func<IReadOnlyList<string>> explain, Func<IReadOnlyList<Finding>> find)
    {
        Evidence = evidence;
        _explain = explain;
        _find = find;
    }

    /// <summary>The advised tolerance.</summary>
    public int Tolerance { get; internal init; }

    /// <summary>The tolerance that the array had, or was switching to.</summary>
    public int PreviousTolerance => Evidence.Tolerance;

    /// <summary>The input that decided.</summary>
    public AdviceDriver Driver { get; internal init; }

    /// <summary>Sentences for people. The reason that decided comes first.</summary>
    public IReadOnlyList<string> Reasons => field ??= _explain();

    /// <summary>What each input says.</summary>
    public IReadOnlyList<Finding> Findings => field ??= _find();

    /// <summary>Each tolerance that the layout has, the lowest first.</summary>
    public IReadOnlyList<ToleranceOption> Options { get; internal init; } = [];

    /// <summary>The upper bound on a chip's failures per hour at the end of the lookahead; null if unknown.</summary>
    public double? FailureRateBound { get; internal init; }

    /// <summary>The upper bound on the blocks that go bad on a chip in an hour; null if unknown.</summary>
    public double? LatentErrorRateBound { get; internal init; }

    /// <summary>The repair time behind the nines: the goal's, or a longer one from the array's record.</summary>
    public double RepairHours { get; internal init; }

    /// <summary>The time between scrubs behind the nines. With scrubs off it is the mission.</summary>
    public double ScrubHours { get; internal init; }

    /// <summary>What must be freed before the advised tolerance fits.</summary>
    public long BytesToFree { get; internal init; }

    internal ServiceEvidence Evidence { get; }
}
