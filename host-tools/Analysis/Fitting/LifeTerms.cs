namespace XorPod.Analysis.Fitting;

/// <summary>So many devices at the logarithm of an age.</summary>
internal readonly record struct Weighted(double LogAge, double Count);

/// <summary>
/// Lives without covariates, taken apart into the sums of their likelihood, with equal ages merged. A search that
/// needs hundreds of passes runs on a coarse copy, whose size does not grow with the file.
/// </summary>
/// <param name="Entries">Where watching began, if after age zero.</param>
/// <param name="Exits">Where devices last worked.</param>
/// <param name="Failures">At known ages.</param>
internal sealed record LifeTerms(
    Weighted[] Entries,
    Weighted[] Exits,
    Weighted[] Failures,
    (double From, double Until, double Count)[] Intervals)
{
    private const int CoarseAges = 120;

    public static LifeTerms Of(LifeData data)
    {
        IEnumerable<(LogLife Life, double Count)> rows = data.Logarithms().Zip(data.Counts);
        return new LifeTerms(
            Merge(rows.Select(row => new Weighted(row.Life.Entry, row.Count))),
            Merge(rows.Select(row => new Weighted(row.Life.LastGood, row.Count))),
            Merge(rows.Where(row => row.Life.Failed && !row.Life.IsInterval).Select(row => new Weighted(row.Life.End, row.Count))),
            [.. rows.Where(row => row.Life.IsInterval)
                .AggregateBy(row => (row.Life.LastGood, row.Life.End), 0.0, (sum, row) => sum + row.Count)
                .Select(same => (same.Key.LastGood, same.Key.End, same.Value))]);
    }

    /// <summary>Each interval becomes a failure at its middle.</summary>
    public LifeTerms WithoutIntervals()
    {
        Weighted[] middles =
            [.. Intervals.Select(gap => new Weighted(FittedLife.LogOfSum(gap.From, gap.Until) - Math.Log(2), gap.Count))];
        return new LifeTerms(
            Merge([.. Entries, .. Intervals.Select(gap => new Weighted(gap.From, gap.Count))]),
            Merge([.. Exits, .. middles]),
            Merge([.. Failures, .. middles]),
            []);
    }

    public LifeTerms Coarse() => Intervals.Length > CoarseAges
        ? WithoutIntervals().Coarse()
        : new LifeTerms(Coarse(Entries), Coarse(Exits), Coarse(Failures), Intervals);

    /// <summary>The log of the scale at which a Weibull law of this shape expects so many failures.</summary>
    public double LogScaleFor(double shape, double failures)
    {
        double longest = Exits[^1].LogAge;
        double Sum(Weighted[] ages) => ages.Sum(age => age.Count * Math.Exp(shape * (age.LogAge - longest)));
        return longest + Math.Log(Math.Max(Sum(Exits) - Sum(Entries), 1e-9) / failures) / shape;
    }

    private static Weighted[] Merge(IEnumerable<Weighted> ages)
    {
        Weighted[] sorted = [.. ages.Where(age => double.IsFinite(age.LogAge) && age.Count > 0)];
        Array.Sort(Array.ConvertAll(sorted, age => age.LogAge), sorted);
        var merged = new List<Weighted>();
        foreach (Weighted age in sorted)
        {
            if (merged is [.., var last] && last.LogAge == age.LogAge)
            {
                merged[^1] = last with { Count = last.Count + age.Count };
            }
            else
            {
                merged.Add(age);
            }
        }

        return [.. merged];
    }

    /// <summary>Slices are narrow both in age and in rank, so that neither a lone early failure nor a sharp wear-out is blurred.</summary>
    private static Weighted[] Coarse(Weighted[] ages)
    {
        if (ages.Length <= CoarseAges)
        {
            return ages;
        }

        double width = (ages[^1].LogAge - ages[0].LogAge) / (CoarseAges / 2);
        return
        [
            .. ages.Index()
                .AggregateBy(
                    age => ((int)((age.Item.LogAge - ages[0].LogAge) / width), (long)age.Index * (CoarseAges / 2) / ages.Length),
                    (Moment: 0.0, Count: 0.0),
                    (sum, age) => (sum.Moment + age.Item.LogAge * age.Item.Count, sum.Count + age.Item.Count))
                .Select(slice => new Weighted(slice.Value.Moment / slice.Value.Count, slice.Value.Count))
                .OrderBy(age => age.LogAge),
        ];
    }
}
