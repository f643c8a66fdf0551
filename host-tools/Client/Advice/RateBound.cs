using XorPod.Core;

namespace XorPod.Client.Advice;

/// <summary>
/// The upper confidence bound on a chip's failure rate, wear aside. Failures are a Poisson count over the chip-hours.
/// A fleet model counts as so many more failures in so many more hours.
/// </summary>
internal sealed class RateBound
{
    /// <summary>Chips that skipped burn-in sit it out in service: this much of their life proves nothing.</summary>
    public const double SettlingHours = 30 * 24;

    /// <summary>Batches differ, so even a huge fleet must not drown the enclosure's own failures.</summary>
    private const double MostFleetWeight = 10;

    /// <summary>A year this unlikely already holds the higher tolerance, or a rising rate would be let go and caught in turn.</summary>
    private const double Suspicion = 0.25;

    private readonly ServiceEvidence _evidence;
    private readonly AdviceGoal _goal;
    private readonly ArrayModels _models;

    public RateBound(ServiceEvidence evidence, AdviceGoal goal, ArrayModels models)
    {
        (_evidence, _goal, _models) = (evidence, goal, models);
        Failures = evidence.Failures + evidence.CondemnedChips;
        ChipHours = Math.Max(0, evidence.ChipHours - evidence.Chips.Count(chip => chip.BurnIn == BurnInVerdict.Unknown) * SettlingHours);
        Fleet = models.Forecast(evidence, goal.LookaheadHours);
        ContradictsFleet = Fleet is { } fleet
            && PoissonBound.IsSurprising(Failures, fleet.PastRate * Math.Max(evidence.ChipHours, evidence.Chips.Count * SettlingHours));
        double yearChance = evidence.Tolerance > evidence.CapacityBytes.Keys.Min() ? Suspicion : PoissonBound.Surprise;
        Cluster = ClusterOf(evidence.FailuresInWindow, evidence.WindowHours, PoissonBound.Surprise)
            ?? ClusterOf(evidence.FailuresInYear, ServiceEvidence.YearHours, yearChance);
    }

    public int Failures { get; }

    public double ChipHours { get; }

    public FleetForecast? Fleet { get; }

    /// <summary>The enclosure has had too many failures for the fleet model to describe it.</summary>
    public bool ContradictsFleet { get; }

    /// <summary>The recent failures and their span, if they are too many for the earlier service to say anything about today.</summary>
    public (int Failures, double Hours)? Cluster { get; }

    /// <summary>Failures per chip and hour over the coming hours, had there been some more failures; null without evidence.</summary>
    public double? Within(double aheadHours, int moreFailures = 0)
    {
        if (Cluster is { } cluster)
        {
            // New chips may have earned even less than the span.
            return Larger(Bound(cluster.Failures + moreFailures, cluster.Hours * _evidence.Chips.Count), Alone(moreFailures));
        }

        if (_models.Forecast(_evidence, aheadHours) is not { } fleet)
        {
            return Alone(moreFailures);
        }

        // The model gives the rate's course with age, and the counts scale it. A model that any data contradicts has no weight.
        bool isDoubted = ContradictsFleet || fleet.Misfits;
        double weight = isDoubted ? 0 : Math.Min(fleet.Weight, MostFleetWeight);
        double? scaled = Bound(Failures + moreFailures + weight, fleet.PastRate * ChipHours + weight) * fleet.ComingRate;
        return isDoubted ? Larger(scaled, Alone(moreFailures)) : scaled;
    }

    /// <summary>The bound from the enclosure's own counts.</summary>
    public double? Alone(int moreFailures = 0) => Bound(Failures + moreFailures, ChipHours);

    /// <summary>The bound that the same service would give with no failure.</summary>
    public double? IfFaultless() => Bound(0, ChipHours);

    private static double? Larger(double? one, double? own) => one > own ? one : own;

    private double? Bound(double failures, double exposure) => PoissonBound.Of(failures, exposure, _goal.Confidence);

    // Judged against the rate of the earlier service alone, so that a cluster cannot excuse itself.
    private (int, double)? ClusterOf(int failures, double hours, double chance)
    {
        double? earlierRate = PoissonBound.Of(Math.Max(0, Failures - failures), _evidence.PowerOnHours - hours, confidence: 0.5);
        bool isCluster = failures >= 2 && earlierRate is { } rate && PoissonBound.IsSurprising(failures, rate * hours, chance);
        return isCluster ? (failures, hours) : null;
    }
}
