using XorPod.Analysis.Fitting;

namespace XorPod.Analysis.Lifetime;

/// <summary>How the devices fail.</summary>
/// <param name="ByDevice">One law for all, or one for each device of an enclosure, or for each device of every enclosure.</param>
/// <param name="StartAgeHours">The age of the first devices when the mission starts.</param>
internal sealed record DeviceLaws(LifeLaw[] ByDevice, double StartAgeHours = 0)
{
    public const int MaxDistinctLaws = 2_000;

    private const double MostFailuresPerLifetime = 1e6;
    private const double MostStartHazard = 1e4;

    public static DeviceLaws Of(IReadOnlyList<FittedLife> lives, double startAgeHours, double missionHours)
    {
        FittedLife[] distinct = [.. lives.Distinct()];
        if (distinct.Length > MaxDistinctLaws)
        {
            throw new ArgumentException(
                $"The positions give {distinct.Length:N0} different laws, and the limit is {MaxDistinctLaws:N0}. Round their numbers.");
        }

        Dictionary<FittedLife, LifeLaw> laws =
            distinct.ToDictionary(life => life, life => new LifeLaw(life.CumulativeHazard, startAgeHours + missionHours));
        return new DeviceLaws([.. lives.Select(life => laws[life])], startAgeHours);
    }

    /// <summary>The number of enclosures after which the laws repeat.</summary>
    public int Enclosures(int devicesInEach) => Math.Max(1, ByDevice.Length / devicesInEach);

    /// <summary>A rough count of the failures that one pass over the laws brings, checked against the limit.</summary>
    public double FailuresPerLifetime(int devicesInEach, double missionHours)
    {
        if (ByDevice.Any(law => law.ConstantRate is null && law.HazardUntil(StartAgeHours) > MostStartHazard))
        {
            throw new ArgumentException("By this failure law no device lives to the age at which the mission starts. Give a lower age.");
        }

        double failures = ByDevice.Average(law => law.FailuresIn(missionHours)) * devicesInEach * Enclosures(devicesInEach);
        return failures <= MostFailuresPerLifetime
            ? failures
            : throw new ArgumentException(
                $"One lifetime would have about {failures:0.#e0} failures, and the limit is {MostFailuresPerLifetime:N0}. "
                    + "Check the failure rate and the mission.");
    }

    /// <summary>Consecutive devices, counted through all the enclosures.</summary>
    public Population NewPopulation(long first, int devices, double missionHours, bool alwaysFails = false) =>
        ByDevice is [{ ConstantRate: { } rate }]
            ? new SteadyPopulation(devices, rate, missionHours) { AlwaysFails = alwaysFails }
            : new AgeingPopulation(
                [.. Enumerable.Range(0, devices).Select(device => ByDevice[(first + device) % ByDevice.Length])],
                StartAgeHours,
                missionHours)
            {
                AlwaysFails = alwaysFails,
            };
}
