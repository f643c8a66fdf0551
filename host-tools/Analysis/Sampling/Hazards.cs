namespace XorPod.Analysis.Sampling;

/// <summary>Converts between an expected number of events and the chance of at least one, keeping the digits of tiny values.</summary>
internal static class Hazards
{
    private const double Small = 1e-4;

    public static double ChanceOf(double hazard) => hazard < Small ? hazard * (1 - (hazard * (0.5 - (hazard / 6)))) : 1 - Math.Exp(-hazard);

    /// <summary>Of a uniform fraction, this is a draw from the exponential law with mean 1.</summary>
    public static double OfChance(double chance) => chance < Small ? chance * (1 + (chance * (0.5 + (chance / 3)))) : -Math.Log(1 - chance);

    /// <summary>The chance of one or both of two independent events.</summary>
    public static double Either(double one, double other) => one + ((1 - one) * other);

    public static double InAnyOf(double places, double chance) => chance >= 1 ? 1 : ChanceOf(places * OfChance(chance));
}
