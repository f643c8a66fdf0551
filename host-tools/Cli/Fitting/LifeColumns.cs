using XorPod.Cli.Files;

namespace XorPod.Cli.Fitting;

/// <summary>Which columns of a file hold what, and how to read them.</summary>
internal sealed record LifeColumns(TableChoices Choices)
{
    public string? Time { get; init; }

    public string? Start { get; init; }

    public string? End { get; init; }

    public string? Event { get; init; }

    public string? Count { get; init; }

    public string? Entry { get; init; }

    public string? FailedBy { get; init; }

    public string? Id { get; init; }

    /// <summary>Every device was watched from new, whatever the age in its first snapshot.</summary>
    public bool FromNew { get; init; }

    public IReadOnlyList<CovariateColumn> Covariates { get; init; } = [];

    /// <summary>When devices with no end date were last seen working.</summary>
    public DateTime? AsOf { get; init; }

    /// <summary>The part that each column plays, and its name.</summary>
    public IEnumerable<(string Role, string Name)> Roles =>
        from role in new[]
        {
            ("age", Time), ("start", Start), ("end", End), ("event", Event), ("count", Count), ("entry", Entry), ("failed by", FailedBy),
            ("device", Id),
        }.Concat(Covariates.Select(covariate => ("covariate", (string?)covariate.Name)))
        where role.Item2 is not null
        select (role.Item1, role.Item2!);

    public string[] Names => [.. Roles.Select(role => role.Name)];
}
