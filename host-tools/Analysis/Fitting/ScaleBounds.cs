using MathNet.Numerics.Distributions;

namespace XorPod.Analysis.Fitting;

/// <summary>
/// Lower confidence bounds on the scale, for devices with too few failures to estimate it. Once the shape is fixed,
/// the sum of the cumulative hazards is the mean of a Poisson count, and that has an exact upper bound.
/// </summary>
internal static class ScaleBounds
{
    public static string? WhyOnlyABound(LifeData data, double? givenShape)
    {
        double longest = data.Times.Where((_, row) => data.Counts[row] > 0).DefaultIfEmpty().Max();
        return data.Failures switch
        {
            0 => "No device failed",
            1 => "Only one device failed",
            _ when givenShape is null && Enumerable.Range(0, data.Rows).All(row => !data.Failed[row] || data.Times[row] == longest) =>
                "All failures came at one time, with no like device seen after it",
            _ => null,
        };
    }

    public static FailureModel EmptyModelOf(LifeData data) => new()
    {
        Covariates = [],
        Terms = [],
        Covariance = [],
        Devices = (long)data.Counts.Sum(),
        Failures = (long)data.Failures,
        OldestHours = data.Times.Max() * data.HoursPerUnit,
    };

    public static WeibullFit OfWholeSet(LifeData data, double confidence, double? givenShape, string reason)
    {
        (double shape, double longest) = (givenShape ?? 1, data.Times.Max());
        double expected = MostExpected(data.Failures, confidence);
        double exposure = data.Counts.Select((count, row) => count * Math.Pow(Watched(data, row, shape) / longest, shape)).Sum();
        if (exposure == 0)
        {
            throw new ArgumentException($"{reason}, and none was watched while it worked, so there is no bound on the scale.");
        }

        double logScale = Math.Log(longest) + Math.Log(exposure / expected) / shape;
        double logLikelihood = data.Logarithms()
            .Zip(data.Counts, (life, count) => count * RowLikelihood.Of(life, logScale, Math.Log(shape)).Value)
            .Sum();
        FailureModel model = EmptyModelOf(data)
            .WithFixedTerm(new ModelTerm
            {
                Parameter = WeibullParameter.Scale,
                Coefficient = logScale + Math.Log(data.HoursPerUnit),
                IsLowerBound = true,
            })
            .WithFixedTerm(ModelTerm.GivenShape(shape));
        string note =
            $"{reason}, so the scale is a lower bound{(givenShape is null ? " that assumes a constant failure rate (shape 1)" : "")}"
                + (data.Covariates.Count > 0 ? ", and the covariates are left out." : ".");
        return new WeibullFit(model, data with { Covariates = [] }, logLikelihood, confidence, [note]);
    }

    /// <summary>Adds a bound for each level with no failure, taking the other coefficients as known.</summary>
    public static FailureModel WithEmptyLevels(FailureModel model, LifeData data, CovariateCoding[] codings, double confidence)
    {
        foreach (CovariateCoding coding in codings.Where(coding => coding.LevelFailures.Contains(0)))
        {
            foreach (IGrouping<int, int> level in Enumerable.Range(0, data.Rows).Where(coding.IsInLevelWithoutFailures)
                .GroupBy(row => (int)coding.Data.Values[row]).OrderBy(level => level.Key))
            {
                (FittedLife Life, double Hours, double Count)[] devices =
                [
                    .. from row in level
                       let life = model.LifeOf(data.CovariatesOf(row))
                       select (life, Watched(data, row, life.Shape) * data.HoursPerUnit, data.Counts[row]),
                ];
                model = model.WithFixedTerm(new ModelTerm
                {
                    Parameter = WeibullParameter.Scale,
                    Covariate = coding.Data.Name,
                    Level = coding.Data.Levels![level.Key],
                    Coefficient = ShiftOfLogScale(devices, MostExpected(0, confidence)),
                    IsLowerBound = true,
                });
            }
        }

        return model;
    }

    public static double MostExpected(double failures, double confidence) => Gamma.InvCDF(failures + 1, 1, confidence);

    /// <summary>The age by which a new device has met the hazard that this one is known to have survived while it was watched.</summary>
    private static double Watched(LifeData data, int row, double shape) => data.EntryOf(row) == 0
        ? data.LastGoodOf(row)
        : data.LastGoodOf(row) * Math.Pow(1 - Math.Pow(data.EntryOf(row) / data.LastGoodOf(row), shape), 1 / shape);

    /// <summary>
    /// The shift after which the devices should have had the expected failures. Newton's method needs one step if they share a shape.
    /// </summary>
    private static double ShiftOfLogScale((FittedLife Life, double Hours, double Count)[] devices, double expected)
    {
        (double shift, double step) = (0, 1);
        for (int steps = 0; steps < 50 && Math.Abs(step) > 1e-10; steps++)
        {
            double[] logHazards =
                Array.ConvertAll(devices, device => device.Life.Shape * (Math.Log(device.Hours / device.Life.ScaleHours) - shift));
            double largest = logHazards.Max();
            double[] shares = [.. devices.Zip(logHazards, (device, logHazard) => device.Count * Math.Exp(logHazard - largest))];
            double meanShape = devices.Zip(shares, (device, share) => device.Life.Shape * share).Sum() / shares.Sum();
            step = (largest + Math.Log(shares.Sum() / expected)) / meanShape;
            shift += step;
        }

        return shift;
    }
}
