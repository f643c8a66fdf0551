namespace XorPod.Analysis.Fitting;

/// <summary>The Weibull law that a model gives one device.</summary>
internal readonly record struct FittedLife(double Shape, double ScaleHours)
{
    public double CumulativeHazard(double ageHours) => Math.Pow(ageHours / ScaleHours, Shape);
}
