namespace XorPod.Analysis.Fitting;

/// <summary>What a model says of one kind of device, with Wald intervals on the log of the age, of the hazard or of the rate.</summary>
/// <param name="covariates">As <see cref="FailureModel.Encode"/> gives them.</param>
internal sealed class LifeFigures(FailureModel model, double[] covariates, double confidence)
{
    private readonly FittedLife _life = model.LifeOf(covariates);

    /// <summary>A scale that is only a lower bound leaves each figure open on its favourable side.</summary>
    private readonly bool _isBound = model.IsBoundFor(covariates) || model.Modes?.SecondIsBound == true;

    /// <summary>The age in hours by which this share has failed: 0.1 gives the B10 life.</summary>
    public FittedValue AgeWhenFailed(double share)
    {
        double age = _life.AgeWhenFailed(share);

        // An error in the log-hazard moves the log-age by that error over the slope between the two.
        double slope = age * Math.Exp(_life.LogRate(age) - _life.LogCumulativeHazard(age));
        double margin = MarginOf(life => life.LogCumulativeHazard(age)) / slope;
        return OpenAbove(Around(Math.Log(age), margin).Map(FailureModel.FiniteExp));
    }

    /// <summary>The chance that a new device lives to this age.</summary>
    public FittedValue Reliability(double ageHours)
    {
        double logHazard = _life.LogCumulativeHazard(ageHours);
        FittedValue value = Around(-logHazard, MarginOf(life => life.LogCumulativeHazard(ageHours)))
            .Map(negated => Math.Exp(-Math.Exp(-negated)));
        return OpenAbove(value);
    }

    /// <summary>Failures per hour among the devices of this age.</summary>
    public FittedValue Rate(double ageHours)
    {
        FittedValue value = Around(_life.LogRate(ageHours), MarginOf(life => life.LogRate(ageHours))).Map(FailureModel.FiniteExp);
        return _isBound ? new(value.High ?? value.Value, null, value.High ?? value.Value) : value;
    }

    private static FittedValue Around(double value, double margin) =>
        double.IsFinite(margin) ? new(value, value - margin, value + margin) : new(value, null, null);

    private FittedValue OpenAbove(FittedValue value) => _isBound ? new(value.Low ?? value.Value, value.Low ?? value.Value, null) : value;

    private double MarginOf(Func<FittedLife, double> figure) =>
        WeibullFit.NormalQuantile(confidence) * Math.Sqrt(model.VarianceOf(figure, covariates));
}
