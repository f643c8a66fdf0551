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
        double last = Math.Exp(life.LogRate(end));
        double variance = model.VarianceOf(law => law.LogRate(end), covariates);

        // A 95% bound is the rate of three or more failures in the fleet's hours, so a weight of three claims no hours that were not run.
        bool isBound = model.IsBoundFor(covariates) || model.Modes?.SecondIsBound == true;
        double weight = isBound ? 3 : Math.Min(1 / variance, model.Failures);
        return new HazardForecast(life.CumulativeHazard(age) / age, double.MaxNumber(mean, last), double.IsNaN(weight) ? 0 : weight);
    }
}
