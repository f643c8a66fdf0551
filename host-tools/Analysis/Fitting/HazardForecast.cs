namespace XorPod.Analysis.Fitting;

/// <summary>A model's failure rates, per device and hour, for devices of one kind and age.</summary>
/// <param name="PastRate">The mean over their life so far.</param>
/// <param name="ComingRate">The mean over the coming hours, or the rate at their end if that is higher.</param>
/// <param name="Weight">The number of failures whose count would be as precise as the coming rate.</param>
internal readonly record struct HazardForecast(double PastRate, double ComingRate, double Weight)
{
    public static HazardForecast Of(FailureModel model, double[] covariates, double ageHours, double aheadHours)
    {
        FittedLife life = model.LifeOf(covariates);
        (double age, double end) = (Math.Max(ageHours, 1), Math.Max(ageHours, 1) + aheadHours);
        double mean = (life.CumulativeHazard(end) - life.CumulativeHazard(age)) / aheadHours;
        double last = life.Shape * life.CumulativeHazard(end) / end;

        // The log of the rate is log shape + shape * (log t - log scale) - log t.
        double[] ofScale = model.Multipliers(WeibullParameter.Scale, covariates);
        double[] ofShape = model.Multipliers(WeibullParameter.Shape, covariates);
        double z = life.Shape * Math.Log(end / life.ScaleHours);
        double variance = model.VarianceOf([.. ofScale.Zip(ofShape, (scale, shape) => shape * (1 + z) - scale * life.Shape)]);

        // A 95% bound is the rate of three or more failures in the fleet's hours, so a weight of three claims no hours that were not run.
        bool isBound = model.Terms.Index().Any(term => term.Item.IsLowerBound && ofScale[term.Index] != 0);
        double weight = isBound ? 3 : Math.Min(1 / variance, model.Failures);
        return new HazardForecast(life.CumulativeHazard(age) / age, Math.Max(mean, last), weight);
    }
}
