namespace XorPod.Analysis.Fitting;

/// <summary>A covariate's value in each row: an index into the levels for a category, or else the number.</summary>
internal sealed record CovariateData(string Name, double[] Values, IReadOnlyList<string>? Levels = null, bool ActsOnShape = false);

/// <summary>Rows of devices that failed at a positive time, or were last seen working then. Each row stands for a count of them.</summary>
internal sealed record LifeData(double[] Times, bool[] Failed, double[] Counts)
{
    public IReadOnlyList<CovariateData> Covariates { get; init; } = [];

    public double HoursPerUnit { get; init; } = 1;

    public int Rows => Times.Length;

    public double Failures => Enumerable.Range(0, Rows).Sum(row => Failed[row] ? Counts[row] : 0);

    public LifeData Where(Func<int, bool> keep)
    {
        int[] rows = [.. Enumerable.Range(0, Rows).Where(keep)];
        return rows.Length == Rows ? this : Pick(rows);
    }

    public LifeData Pick(int[] rows) => new(Pick(Times, rows), Pick(Failed, rows), Pick(Counts, rows))
    {
        Covariates = [.. Covariates.Select(covariate => covariate with { Values = Pick(covariate.Values, rows) })],
        HoursPerUnit = HoursPerUnit,
    };

    public double[] CovariatesOf(int row) => [.. Covariates.Select(covariate => covariate.Values[row])];

    private static T[] Pick<T>(T[] values, int[] rows) => Array.ConvertAll(rows, row => values[row]);
}
