namespace XorPod.Client.Advice;

/// <summary>What the operator asks of the array. Each duration must be from a second to 1,000 years.</summary>
public sealed record AdviceGoal
{
    internal const double LeastNines = 0.1;
    internal const double MostNines = 25;
    internal const double ShortestHours = 1.0 / 3600;
    internal const double LongestHours = 1000 * HoursPerYear;

    private const double HoursPerYear = 8766;

    /// <summary>The nines of survival to keep over the mission, from 0.1 to 25. The usual 5 is one loss in 100,000.</summary>
    public double TargetNines { get; init; } = 5;

    /// <summary>How long the data must last.</summary>
    public double MissionHours { get; init; } = 5 * HoursPerYear;

    /// <summary>From a chip's failure until its replacement is rebuilt. Slower repairs in the array's record overrule it.</summary>
    public double RepairHours { get; init; } = 24;

    /// <summary>How far wear and age are projected: at least the time until the next advice is acted on.</summary>
    public double LookaheadHours { get; init; } = 90 * 24;

    /// <summary>The one-sided confidence of the upper bound on the failure rate, from 0.5 to 0.9999.</summary>
    public double Confidence { get; init; } = 0.95;

    internal void Check()
    {
        Require(TargetNines, LeastNines, MostNines, nameof(TargetNines));
        Require(MissionHours, ShortestHours, LongestHours, nameof(MissionHours));
        Require(RepairHours, ShortestHours, LongestHours, nameof(RepairHours));
        Require(LookaheadHours, ShortestHours, LongestHours, nameof(LookaheadHours));
        Require(Confidence, 0.5, 0.9999, nameof(Confidence));
    }

    private static void Require(double value, double least, double most, string name)
    {
        if (double.IsNaN(value) || value < least || value > most)
        {
            throw new ArgumentOutOfRangeException(name, value, $"{name} must be from {least:0.#####} to {most:0.#####}.");
        }
    }
}
