namespace XorPod.Analysis.Fitting;

/// <summary>A covariate's value in each row: an index into the levels for a category, or else the number.</summary>
internal sealed record CovariateData(string Name, double[] Values, IReadOnlyList<string>? Levels = null, bool ActsOnShape = false);

/// <summary>The logarithms of a row's ages. An age of zero is minus infinity.</summary>
internal readonly record struct LogLife(double Entry, double LastGood, double End, bool Failed)
{
    public bool IsInterval => LastGood < End;
}

/// <summary>Rows of devices that failed by a positive time, or were last seen working then. Each row stands for a count of them.</summary>
internal sealed record LifeData(double[] Times, bool[] Failed, double[] Counts)
{
    public IReadOnlyList<CovariateData> Covariates { get; init; } = [];

    /// <summary>
    /// The age at which watching began, so that an earlier failure would be missing from the data. Null if all began new.
    /// </summary>
    public double[]? Entries { get; init; }

    /// <summary>
    /// The age when last seen working, which is below the time only for a failure within an interval. Null if there is none.
    /// </summary>
    public double[]? LastGood { get; init; }

    public double HoursPerUnit { get; init; } = 1;

    public int Rows => Times.Length;

    public double Failures => Enumerable.Range(0, Rows).Sum(row => Failed[row] ? Counts[row] : 0);

    public double EntryOf(int row) => Entries?[row] ?? 0;

    public double LastGoodOf(int row) => LastGood?[row] ?? Times[row];

    public bool IsInterval(int row) => LastGoodOf(row) < Times[row];

    public LogLife[] Logarithms() => [.. Times.Select((time, row) =>
        new LogLife(Math.Log(EntryOf(row)), Math.Log(LastGoodOf(row)), Math.Log(time), Failed[row]))];

    public LifeData Where(Func<int, bool> keep)
    {
        int[] rows = [.. Enumerable.Range(0, Rows).Where(keep)];
        return rows.Length == Rows ? this : Pick(rows);
    }

    public LifeData Pick(int[] rows) => new(Pick(Times, rows), Pick(Failed, rows), Pick(Counts, rows))
    {
        Covariates = [.. Covariates.Select(covariate => covariate with { Values = Pick(covariate.Values, rows) })],
        Entries = Entries is null ? null : Pick(Entries, rows),
        LastGood = LastGood is null ? null : Pick(LastGood, rows),
        HoursPerUnit = HoursPerUnit,
    };

    public double[] CovariatesOf(int row) => [.. Covariates.Select(covariate => covariate.Values[row])];

    private static T[] Pick<T>(T[] values, int[] rows) => Array.ConvertAll(rows, row => values[row]);
}
