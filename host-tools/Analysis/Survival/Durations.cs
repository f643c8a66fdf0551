namespace XorPod.Analysis.Survival;

/// <summary>The range of times that the chains are solved for.</summary>
internal static class Durations
{
    public const double HoursPerYear = 8766;

    private const double LeastHours = 1e-6;
    private const double MostHours = 1e18;

    /// <param name="what">The start of a sentence: "The MTTF".</param>
    public static double Checked(string what, double hours) => hours switch
    {
        >= LeastHours and <= MostHours => hours,
        > 0 => throw new ArgumentException($"{what} must be from {LeastHours:0e0} to {MostHours:0e0} hours, not {hours:0.##e0}."),
        _ => throw new ArgumentException($"{what} must be above zero, not {hours}."),
    };
}
