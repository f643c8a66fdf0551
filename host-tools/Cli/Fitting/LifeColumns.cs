using XorPod.Cli.Files;

namespace XorPod.Cli.Fitting;

/// <summary>Which columns of a file hold what, and how to read them.</summary>
internal sealed record LifeColumns
{
    public string? Time { get; init; }

    public string? Start { get; init; }

    public string? End { get; init; }

    public string? Event { get; init; }

    public string? Count { get; init; }

    /// <summary>The values of the event column that mean a failure; empty to recognise the usual ones.</summary>
    public IReadOnlyList<string> FailedWhen { get; init; } = [];

    public IReadOnlyList<CovariateColumn> Covariates { get; init; } = [];

    public TimeUnit? Unit { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>When devices with no end date were last seen working.</summary>
    public DateTime? AsOf { get; init; }

    public IEnumerable<string> Names =>
        new[] { Time, Start, End, Event, Count }.OfType<string>().Concat(Covariates.Select(covariate => covariate.Name));
}
