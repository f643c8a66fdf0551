using MathNet.Numerics;

namespace XorPod.Analysis.Fitting;

/// <summary>A second Weibull law beside the first.</summary>
/// <param name="FirstShare">In a mixture, the share of devices that follow the first law. Null if both laws act on every device.</param>
internal sealed record SecondMode(double Shape, double ScaleHours, double? FirstShare);

/// <summary>The law that a model gives one device: a Weibull, or two of them.</summary>
internal readonly record struct FittedLife(double Shape, double ScaleHours, SecondMode? Second = null)
{
    private const double LargestLog = 700;

    public double CumulativeHazard(double ageHours)
    {
        double first = Math.Pow(ageHours / ScaleHours, Shape);
        if (Second is null)
        {
            return first;
        }

        double second = Math.Pow(ageHours / Second.ScaleHours, Second.Shape);
        return Second.FirstShare is { } share ? HazardOfMixture(first, second, share) : first + second;
    }

    /// <summary>Finite even where the hazard itself underflows.</summary>
    public double LogCumulativeHazard(double ageHours) => Second is null
        ? Shape * (Math.Log(ageHours) - Math.Log(ScaleHours))
        : Math.Clamp(Math.Log(CumulativeHazard(ageHours)), -LargestLog, LargestLog);

    /// <summary>The logarithm of the failures per hour among devices of this age.</summary>
    public double LogRate(double ageHours)
    {
        if (Second is null)
        {
            return Math.Log(Shape / ageHours) + LogCumulativeHazard(ageHours);
        }

        (FittedLife first, FittedLife second) = (new(Shape, ScaleHours), new(Second.Shape, Second.ScaleHours));
        if (Second.FirstShare is not { } share)
        {
            return LogOfSum(first.LogRate(ageHours), second.LogRate(ageHours));
        }

        double firstLeft = Math.Log(share) - first.CumulativeHazard(ageHours);
        double secondLeft = Math.Log(1 - share) - second.CumulativeHazard(ageHours);
        double left = LogOfSum(firstLeft, secondLeft);
        return LogOfSum(firstLeft - left + first.LogRate(ageHours), secondLeft - left + second.LogRate(ageHours));
    }

    /// <summary>The age by which this share of devices has failed, by bisection on its logarithm.</summary>
    public double AgeWhenFailed(double share)
    {
        double wanted = Math.Log(-SpecialFunctions.Log1p(-share));
        (double low, double high) = (-LargestLog, LargestLog);
        while (high - low > 1e-12)
        {
            double middle = (low + high) / 2;
            (low, high) = LogCumulativeHazard(Math.Exp(middle)) < wanted ? (middle, high) : (low, middle);
        }

        return Math.Exp(low);
    }

    /// <summary>log(e^one + e^other), without overflow.</summary>
    public static double LogOfSum(double one, double other) =>
        one == other ? one + Math.Log(2) : Math.Max(one, other) + Math.Log(1 + Math.Exp(-Math.Abs(one - other)));

    /// <summary>The chance of failing under a cumulative hazard, to full precision where that is tiny.</summary>
    public static double ChanceOf(double hazard) => hazard < 1e-5 ? hazard * (1 - hazard / 2 * (1 - hazard / 3)) : 1 - Math.Exp(-hazard);

    private static double HazardOfMixture(double first, double second, double share)
    {
        double failed = share * ChanceOf(first) + (1 - share) * ChanceOf(second);
        return failed < 1e-5
            ? failed * (1 + failed / 2 + failed * failed / 3)
            : -LogOfSum(Math.Log(share) - first, Math.Log(1 - share) - second);
    }
}
