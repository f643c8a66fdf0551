using XorPod.Analysis.Survival;

namespace XorPod.Analysis.Lifetime;

/// <summary>
/// A device's cumulative hazard, tabulated at ages 1% apart at most, with a constant rate between them. The leading
/// bits of an age are its index, so a look-up takes no logarithm.
/// </summary>
internal sealed class LifeLaw
{
    private const int DroppedBits = 52 - 7;
    private const double FirstAgeHours = 1.0 / 16;
    private const double MostHazard = 1e200;

    private static readonly long FirstIndex = BitConverter.DoubleToInt64Bits(FirstAgeHours) >> DroppedBits;

    private readonly double[] _hazards;

    /// <param name="hazardUntil">The cumulative hazard at an age above zero.</param>
    /// <param name="oldestHours">The greatest age that will be asked about.</param>
    public LifeLaw(Func<double, double> hazardUntil, double oldestHours) =>
        _hazards = [0, .. Enumerable.Range(1, StepOf(oldestHours) + 2).Select(step => Math.Min(hazardUntil(AgeOf(step)), MostHazard))];

    /// <summary>Null if the rate changes with age.</summary>
    public double? ConstantRate { get; private init; }

    public static LifeLaw Of(FailureRate rate, double oldestHours) =>
        new(age => rate.MeanPerHour(0, age) * age, oldestHours) { ConstantRate = rate.IsConstant ? rate.MeanPerHour(0, 1) : null };

    public double HazardUntil(double ageHours)
    {
        int step = StepOf(ageHours);
        return _hazards[step] + ((ageHours - AgeOf(step)) * RateIn(step));
    }

    public double RateAt(double ageHours) => RateIn(StepOf(ageHours));

    /// <summary>The age at which the cumulative hazard passes a value; infinite beyond the table.</summary>
    public double AgeAt(double hazard)
    {
        if (hazard >= _hazards[^1])
        {
            return double.PositiveInfinity;
        }

        (int step, int beyond) = (0, _hazards.Length - 1);
        while (beyond - step > 1)
        {
            int middle = (step + beyond) / 2;
            (step, beyond) = _hazards[middle] <= hazard ? (middle, beyond) : (step, middle);
        }

        return AgeOf(step) + ((hazard - _hazards[step]) / RateIn(step));
    }

    /// <summary>Roughly how often one position fails in so many hours.</summary>
    public double FailuresIn(double hours) => Math.Max(Math.Min(HazardUntil(hours), 1), hours / AgeAt(1));

    private static int StepOf(double ageHours) =>
        ageHours < FirstAgeHours ? 0 : (int)((BitConverter.DoubleToInt64Bits(ageHours) >> DroppedBits) - FirstIndex) + 1;

    private static double AgeOf(int step) => step == 0 ? 0 : BitConverter.Int64BitsToDouble((FirstIndex + step - 1) << DroppedBits);

    private double RateIn(int step) => Math.Max(0, _hazards[step + 1] - _hazards[step]) / (AgeOf(step + 1) - AgeOf(step));
}
