namespace XorPod.Analysis.Sampling;

/// <summary>A probability with its 99% interval.</summary>
internal readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>The normal quantile of a two-sided 99% interval.</summary>
    public const double Z99 = 2.5758293035489;

    public static Estimate Unknown => new(0, 0, 1);

    public bool IsExact => High - Low <= 1e-9 * Value;

    /// <summary>The longer arm of the interval, as a share of the value.</summary>
    public double RelativeError => IsExact ? 0 : Math.Max(High - Value, Value - Low) / Value;

    public static Estimate Exactly(double value) => new(value, value, value);

    /// <summary>Wilson's interval, which has a width even when no trial lost data.</summary>
    public static Estimate OfShare(double share, double trials)
    {
        double spread = Z99 * Z99 / trials;
        double radius = Math.Sqrt((spread * share * (1 - share)) + (spread * spread / 4));
        return new(
            share,
            Math.Clamp((share + (spread / 2) - radius) / (1 + spread), 0, share),
            Math.Clamp((share + (spread / 2) + radius) / (1 + spread), share, 1));
    }

    public static Estimate OfTrials(double losses, double trials) => trials == 0 ? Unknown : OfShare(losses / trials, trials);

    /// <summary>For samples that may carry weights: the normal interval of their mean, unless each was 0 or 1.</summary>
    public static Estimate OfSamples(Moments sums, double samples)
    {
        if (sums.Sum == sums.SumOfSquares || samples < 2)
        {
            return OfTrials(Math.Min(sums.Sum, samples), samples);
        }

        double mean = sums.Sum / samples;
        double radius = Z99 * Math.Sqrt(Math.Max(0, (sums.SumOfSquares / samples) - (mean * mean)) / (samples - 1));

        // Samples that all agree do not rule out a kind that none of them met.
        radius = Math.Max(radius, mean * OfTrials(0, samples).High);
        return new(Math.Min(mean, 1), Math.Clamp(mean - radius, 0, 1), Math.Min(mean + radius, 1));
    }

    /// <summary>The chance that it happens in at least one of several independent places.</summary>
    public Estimate InAnyOf(int places) =>
        places == 1 ? this : new(Hazards.InAnyOf(places, Value), Hazards.InAnyOf(places, Low), Hazards.InAnyOf(places, High));
}
