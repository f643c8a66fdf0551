namespace XorPod.Client.Advice;

/// <summary>What a fitted fleet model expects of this enclosure's chips.</summary>
/// <param name="PastRate">The mean failure rate, per chip and hour, over their life so far.</param>
/// <param name="ComingRate">The highest rate over the time asked about.</param>
/// <param name="Weight">The model's certainty, as the number of observed failures that would give the same.</param>
/// <param name="Misfits">The model failed its test against the lifetimes that it was fitted to.</param>
internal readonly record struct FleetForecast(double PastRate, double ComingRate, double Weight, bool Misfits);
