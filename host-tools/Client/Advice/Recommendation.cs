namespace XorPod.Client.Advice;

/// <summary>The input that decided. The controller's log stores these numbers.</summary>
internal enum AdviceDriver
{
    /// <summary>The hours of service: enough of them, or too few.</summary>
    Service = 1,
    Failures = 2,
    Wear = 3,
    Rating = 4,
    BurnIn = 5,
    FleetModel = 6,
    Policy = 7,
    RecentSwitch = 8,
    State = 9,
    Layout = 10,
}

/// <summary>One form of the layout. The nines are null while nothing bounds the failure rate.</summary>
internal sealed record ToleranceOption(int Tolerance, double? Nines, bool MeetsTarget, long CapacityBytes);

/// <summary>What one input says.</summary>
internal sealed record Finding(AdviceDriver Input, string Text);

/// <summary>The advisor's decision and its grounds.</summary>
internal sealed record Recommendation
{
    public required int Tolerance { get; init; }

    public required AdviceDriver Driver { get; init; }

    /// <summary>The reason that decided comes first.</summary>
    public IReadOnlyList<string> Reasons => field ??= Explain();

    /// <summary>Working out how long to wait costs more than the decision, and a simulation never asks.</summary>
    public required Func<IReadOnlyList<string>> Explain { private get; init; }

    public required IReadOnlyList<Finding> Findings { get; init; }

    public required IReadOnlyList<ToleranceOption> Options { get; init; }

    /// <summary>The upper bound on a chip's failures per hour at the end of the lookahead; null if unknown.</summary>
    public required double? FailureRateBound { get; init; }

    /// <summary>What must be freed before the advised tolerance fits.</summary>
    public required long BytesToFree { get; init; }

    public required ServiceEvidence Evidence { get; init; }
}
