namespace XorPod.Client.Advice;

/// <summary>One form of the layout.</summary>
/// <param name="Tolerance">Its tolerance.</param>
/// <param name="Nines">The least nines of survival over the mission; null while nothing bounds the failure rate.</param>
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
    // Working out how long to wait costs more than the decision, and a simulation never asks.
    private readonly Func<IReadOnlyList<string>> _explain;

    internal Recommendation(ServiceEvidence evidence, Func<IReadOnlyList<string>> explain)
    {
        Evidence = evidence;
        _explain = explain;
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
    public IReadOnlyList<Finding> Findings { get; internal init; } = [];

    /// <summary>Each tolerance that the layout has, the lowest first.</summary>
    public IReadOnlyList<ToleranceOption> Options { get; internal init; } = [];

    /// <summary>The upper bound on a chip's failures per hour at the end of the lookahead; null if unknown.</summary>
    public double? FailureRateBound { get; internal init; }

    /// <summary>What must be freed before the advised tolerance fits.</summary>
    public long BytesToFree { get; internal init; }

    internal ServiceEvidence Evidence { get; }
}
