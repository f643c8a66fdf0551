namespace XorPod.Analysis.Fitting;

/// <summary>
/// How one covariate enters the regression. A number is centred and scaled, so that bytes and degrees condition the
/// problem alike. A category gets a term for each level but its reference, as far as the level's failures allow.
/// </summary>
internal sealed class CovariateCoding
{
    /// <summary>One failure cannot fix both a scale and a shape.</summary>
    public const int FailuresForShape = 2;

    private CovariateCoding(CovariateData data, double[] levelFailures, double mean, double spread) =>
        (Data, LevelFailures, Mean, Spread) = (data, levelFailures, mean, spread);

    /// <summary>The covariate, with unused levels dropped and the reference level first.</summary>
    public CovariateData Data { get; }

    public double[] LevelFailures { get; }

    public double Mean { get; }

    public double Spread { get; }

    public bool Varies => Data.Levels is { } levels ? levels.Count > 1 : Spread > 0;

    public Covariate Covariate => new() { Name = Data.Name, Levels = Data.Levels, Mean = Data.Levels is null ? Mean : null };

    public static CovariateCoding Of(CovariateData covariate, LifeData data) =>
        covariate.Levels is null ? OfNumber(covariate, data.Counts) : OfCategory(covariate, covariate.Levels, data);

    /// <summary>The levels that get a coefficient of their own; for a number, the single level 0.</summary>
    public IEnumerable<int> LevelsEstimated(WeibullParameter parameter) =>
        parameter == WeibullParameter.Shape && !Data.ActsOnShape ? []
        : Data.Levels is null ? [0]
        : Enumerable.Range(1, LevelFailures.Length - 1)
            .Where(level => LevelFailures[level] >= (parameter == WeibullParameter.Shape ? FailuresForShape : 1));

    public bool IsInLevelWithoutFailures(int row) => Data.Levels is not null && LevelFailures[(int)Data.Values[row]] == 0;

    private static CovariateCoding OfNumber(CovariateData covariate, double[] counts)
    {
        double total = counts.Sum();
        double mean = covariate.Values.Select((value, row) => value * (counts[row] / total)).Sum();
        double range = covariate.Values.Max() - covariate.Values.Min();
        return new CovariateCoding(covariate, [], mean, range / 2);
    }

    private static CovariateCoding OfCategory(CovariateData covariate, IReadOnlyList<string> levels, LifeData data)
    {
        var failures = new double[levels.Count];
        var used = new bool[levels.Count];
        for (int row = 0; row < data.Rows; row++)
        {
            used[(int)covariate.Values[row]] = true;
            failures[(int)covariate.Values[row]] += data.Failed[row] ? data.Counts[row] : 0;
        }

        // Every other level is measured against the reference, so that one needs failures.
        int[] present = [.. Enumerable.Range(0, levels.Count).Where(level => used[level])];
        int reference = present.MaxBy(level => Math.Min(failures[level], FailuresForShape));
        int[] order = [.. present.OrderBy(level => level != reference)];
        Dictionary<int, double> renumbered = order.Index().ToDictionary(level => level.Item, level => (double)level.Index);
        CovariateData recoded = covariate with
        {
            Levels = Array.ConvertAll(order, level => levels[level]),
            Values = Array.ConvertAll(covariate.Values, level => renumbered[(int)level]),
        };
        return new CovariateCoding(recoded, Array.ConvertAll(order, level => failures[level]), mean: 0, spread: 1);
    }
}
