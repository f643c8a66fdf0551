namespace XorPod.Analysis.Fitting;

/// <summary>A Kaplan-Meier step, and the survival that the model gives the same devices at that time.</summary>
internal readonly record struct CurvePoint(double Time, double AtRisk, double Observed, double Low, double High, double Fitted);

internal readonly record struct FittedPoint(double Time, double Survival);

/// <summary>Observed survival against the fit, for the devices that share their categories.</summary>
internal sealed record SurvivalCurve(
    string Group,
    long Devices,
    long Failures,
    IReadOnlyList<CurvePoint> Points,
    IReadOnlyList<FittedPoint> Fitted)
{
    public const int MostGroups = 12;

    private const int Slices = 80;
    private const int GridPoints = 40;
    private const int DevicesSampled = 200;

    /// <summary>The curves of the largest groups.</summary>
    public static IReadOnlyList<SurvivalCurve> Of(WeibullFit fit)
    {
        LifeData data = fit.Data;
        CovariateData[] categories = [.. data.Covariates.Where(covariate => covariate.Levels is not null)];
        return
        [
            .. Enumerable.Range(0, data.Rows).GroupBy(row => GroupOf(categories, row))
                .OrderByDescending(group => group.Sum(row => data.Counts[row]))
                .ThenBy(group => group.Key)
                .Take(MostGroups)
                .OrderBy(group => group.Key)
                .Select(group => Of(fit, data.Pick([.. group]), NameOf(categories, group.First()))),
        ];
    }

    private static Int128 GroupOf(CovariateData[] categories, int row)
    {
        Int128 group = 0;
        foreach (CovariateData category in categories)
        {
            group = group * category.Levels!.Count + (int)category.Values[row];
        }

        return group;
    }

    private static string NameOf(CovariateData[] categories, int row) => categories.Length == 0
        ? "all"
        : string.Join(", ", categories.Select(category => $"{category.Name}={category.Levels![(int)category.Values[row]]}"));

    private static SurvivalCurve Of(WeibullFit fit, LifeData group, string name)
    {
        // Numeric covariates differ within a group, so its fitted curve is the mean of its devices' curves.
        (FittedLife Life, double Count)[] sample =
            [.. EvenlySpread(group.Rows, DevicesSampled).Select(row => (fit.Model.LifeOf(group.CovariatesOf(row)), group.Counts[row]))];

        // The data says nothing of the ages before the first entry, so both curves are of the devices that reached it.
        double firstHours = (group.Entries?.Min() ?? 0) * group.HoursPerUnit;
        double Survival(FittedLife life, double hours) =>
            hours <= firstHours ? 1 : Math.Exp(life.CumulativeHazard(firstHours) - life.CumulativeHazard(hours));
        double FittedAt(double time) =>
            sample.Sum(device => device.Count * Survival(device.Life, time * group.HoursPerUnit)) / sample.Sum(device => device.Count);

        List<SurvivalStep> steps = KaplanMeier.Of(group, fit.Confidence);
        CurvePoint[] points =
        [
            .. Thinned(steps)
                .Select(step => new CurvePoint(step.Time, step.AtRisk, step.Survival, step.Low, step.High, FittedAt(step.Time))),
        ];

        // Squares crowd the points near zero, where a falling failure rate bends the curve most.
        IEnumerable<double> grid = Enumerable.Range(1, GridPoints)
            .Select(index => steps[^1].Time * index * index / (GridPoints * GridPoints));
        return new SurvivalCurve(
            name,
            (long)group.Counts.Sum(),
            (long)group.Failures,
            points,
            [.. grid.Select(time => new FittedPoint(time, FittedAt(time)))]);
    }

    /// <summary>Keeps steps evenly by rank, and the first and last of each slice of time, so that none is drawn late or low.</summary>
    private static IEnumerable<SurvivalStep> Thinned(List<SurvivalStep> steps)
    {
        HashSet<int> byRank = [.. EvenlySpread(steps.Count, Slices)];
        int SliceOf(int index) => (int)(steps[index].Time / steps[^1].Time * Slices);
        return steps.Where((_, index) => byRank.Contains(index) || SliceOf(index - 1) != SliceOf(index + 1));
    }

    private static IEnumerable<int> EvenlySpread(int count, int most) => count <= most
        ? Enumerable.Range(0, count)
        : Enumerable.Range(0, most).Select(index => (int)((long)index * (count - 1) / (most - 1)));
}
