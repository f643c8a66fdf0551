namespace XorPod.Analysis.Survival;

/// <summary>How fast a device fails at each age of the array. A replacement counts as being as old as the rest.</summary>
public sealed class FailureRate
{
    private const double LeastShape = 0.1;
    private const double MostShape = 20;

    private readonly Term[] _terms;

    private FailureRate(params Term[] terms) => _terms = terms;

    /// <summary>Whether the rate is the same at every age.</summary>
    public bool IsConstant => IsStepwise && !Steps.Any();

    /// <summary>Whether the rate is constant between its <see cref="Steps"/>.</summary>
    internal bool IsStepwise => _terms.All(term => term.Shape == 1);

    /// <summary>The hours at which the rate jumps.</summary>
    internal IEnumerable<double> Steps =>
        _terms.SelectMany(term => (double[])[term.FromHours, term.UntilHours]).Where(hours => hours > 0 && double.IsFinite(hours));

    /// <summary>A constant rate, from the mean time to failure.</summary>
    /// <exception cref="ArgumentException">The time is not above zero.</exception>
    public static FailureRate FromMttf(double mttfHours) => new(new Term(1, Durations.Checked("The MTTF", mttfHours)));

    /// <summary>The constant rate at which this percentage of devices fails within a year of 8,766 hours.</summary>
    /// <exception cref="ArgumentException">The percentage is not between 0 and 100.</exception>
    public static FailureRate FromYearlyPercent(double percent) => percent is > 0 and < 100
        ? FromMttf(-Durations.HoursPerYear / MathNet.Numerics.SpecialFunctions.Log1p(-percent / 100))
        : throw new ArgumentException($"A yearly failure rate must be above 0% and below 100%, not {percent}%.");

    /// <summary>A Weibull law. A shape below 1 is infant mortality, and one above 1 is wear.</summary>
    /// <exception cref="ArgumentException">The shape is outside 0.1 to 20, or the scale is not above zero.</exception>
    public static FailureRate Weibull(double shape, double scaleHours) => shape is >= LeastShape and <= MostShape
        ? new(new Term(shape, Durations.Checked("The Weibull scale", scaleHours)))
        : throw new ArgumentException($"The Weibull shape must be from {LeastShape} to {MostShape}, not {shape}.");

    /// <summary>Any smooth law, from its cumulative hazard at an age.</summary>
    internal static FailureRate FromHazard(Func<double, double> hazardUntil) =>
        new(new Term(Shape: double.NaN, ScaleHours: double.NaN) { HazardUntil = hazardUntil });

    /// <summary>Both causes of failure together. A falling, a constant and a rising rate add up to a bathtub curve.</summary>
    public FailureRate Plus(FailureRate other) => new([.. _terms, .. other._terms]);

    /// <summary>This rate between two ages, and none outside them.</summary>
    public FailureRate Between(double fromHours, double untilHours) => new(Array.ConvertAll(_terms, term => term with
    {
        FromHours = Math.Max(term.FromHours, fromHours),
        UntilHours = Math.Min(term.UntilHours, untilHours),
    }));

    /// <summary>The rest of this curve, for devices that have already reached an age.</summary>
    /// <exception cref="ArgumentException">The age is negative.</exception>
    public FailureRate FromAge(double ageHours) => ageHours >= 0
        ? new(Array.ConvertAll(_terms, term => term with
        {
            AgeHours = term.AgeHours + ageHours,
            FromHours = term.FromHours - ageHours,
            UntilHours = term.UntilHours - ageHours,
        }))
        : throw new ArgumentException($"The age must not be negative, but is {ageHours}.");

    /// <summary>One device's failures per hour, averaged between two times.</summary>
    public double MeanPerHour(double fromHours, double untilHours) =>
        _terms.Sum(term => term.Failures(fromHours, untilHours)) / (untilHours - fromHours);

    private readonly record struct Term(
        double Shape,
        double ScaleHours,
        double FromHours = 0,
        double UntilHours = double.PositiveInfinity,
        double AgeHours = 0)
    {
        /// <summary>In place of the shape and the scale.</summary>
        public Func<double, double>? HazardUntil { get; init; }

        public double Failures(double fromHours, double untilHours)
        {
            double start = Math.Max(fromHours, FromHours);
            double hours = Math.Min(untilHours, UntilHours) - start;
            if (HazardUntil is not null)
            {
                // Past the age that no device reaches, the hazard overflows.
                double rise = hours > 0 ? HazardUntil(AgeHours + start + hours) - HazardUntil(AgeHours + start) : 0;
                return double.IsNaN(rise) ? double.PositiveInfinity : Math.Max(rise, 0);
            }

            if (hours <= 0 || Shape == 1)
            {
                return Math.Max(hours, 0) / ScaleHours;
            }

            // The rise of (age / scale) ^ shape, written so that a short step at a great age does not cancel.
            double endAge = AgeHours + start + hours;
            double logAgeRatio = hours < endAge ? MathNet.Numerics.SpecialFunctions.Log1p(-hours / endAge) : double.NegativeInfinity;
            return -Math.Pow(endAge / ScaleHours, Shape) * MathNet.Numerics.SpecialFunctions.Expm1(Shape * logAgeRatio);
        }
    }
}
