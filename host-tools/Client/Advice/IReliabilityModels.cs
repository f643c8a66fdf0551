namespace XorPod.Client.Advice;

/// <summary>What a fitted fleet model expects of this enclosure's chips.</summary>
/// <param name="PastRate">The mean failure rate, per chip and hour, over their life so far.</param>
/// <param name="ComingRate">The highest rate over the time asked about.</param>
/// <param name="Weight">The model's certainty, as the number of observed failures that would give the same.</param>
internal readonly record struct FleetForecast(double PastRate, double ComingRate, double Weight);

/// <summary>The mathematics that the advisor leans on. It lives in the analysis library, which the client does not reference.</summary>
internal interface IReliabilityModels
{
    /// <summary>The nines of the layout over the goal's mission, if each chip fails at this rate per hour.</summary>
    double Nines(int tolerance, double failureRate, AdviceGoal goal);

    /// <summary>The quantile of the gamma law with unit rate.</summary>
    double GammaQuantile(double shape, double probability);

    /// <summary>Null without a fleet model.</summary>
    FleetForecast? Forecast(double ageHours, double aheadHours);
}
