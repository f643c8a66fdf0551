using MathNet.Numerics.Distributions;
using XorPod.Core;

namespace XorPod.Client.Advice;

/// <summary>
/// The upper confidence bound on a chip's failure rate, wear aside. Failures are a Poisson count, so the bound is a
/// gamma quantile over the chip-hours. A fleet model counts as so many more failures in so many more hours.
/// </summary>
internal sealed class RateBound
{
    /// <summary>Chips that skipped burn-in sit it out in service: this much of their life proves nothing.</summary>
    public const double SettlingHours = 30 * 24;

    /// <summary>Batches differ, so even a huge fleet must not drown the enclosure's own failures.</summary>
    private const double MostFleetWeight = 10;

    /// <summary>Below this chance, a count of failures is taken to contradict what was expected.</summary>
    private const double Surprise = 0.01;

    private readonly ServiceEvidence _evidence;
    private readonly AdviceGoal _goal;
    private readonly ArrayModels _models;

    public RateBound(ServiceEvidence evidence, AdviceGoal goal, ArrayModels models)
    {
        (_evidence, _goal, _models) = (evidence, goal, models);
        Failures = evidence.Failures + evidence.CondemnedChips;
        ChipHours = Math.Max(0, evidence.ChipHours - evidence.Chips.Count(chip => chip.BurnIn == BurnInVerdict.Unknown) * SettlingHours);
        Fleet = models.Forecast(evidence.PowerOnHours, goal.LookaheadHours);
        ContradictsFleet = Fleet is { } fleet
            && IsSurprising(Failures, fleet.PastRate * Math.Max(evidence.ChipHours, evidence.Chips.Count * SettlingHours));

        // Against the rate of the earlier service alone, so that the cluster cannot excuse itself.
        double earlierHours = evidence.ChipHours - WindowChipHours;
        double earlierFailures = GammaQuantile(Math.Max(0, Failures - evidence.FailuresInWindow) + 1, 0.5);
        HasCluster = evidence.FailuresInWindow >= 2 && WindowChipHours > 0 && earlierHours > 0
            && IsSurprising(evidence.FailuresInWindow, earlierFailures / earlierHours * WindowChipHours);
    }

    public int Failures { get; }

    public double ChipHours { get; }

    public FleetForecast? Fleet { get; }

    /// <summary>The enclosure has had too many failures for the fleet model to describe it.</summary>
    public bool ContradictsFleet { get; }

    /// <summary>The recent failures are too many for the earlier service to say anything about today.</summary>
    public bool HasCluster { get; }

    private double WindowChipHours => Math.Min(_evidence.ChipHours, _evidence.WindowHours * _evidence.Chips.Count);

    /// <summary>Failures per chip and hour over the coming hours, had there been some more failures; null without evidence.</summary>
    public double? Within(double aheadHours, int moreFailures = 0)
    {
        if (HasCluster)
        {
            return Bound(_evidence.FailuresInWindow + moreFailures, WindowChipHours);
        }

        if (_models.Forecast(_evidence.PowerOnHours, aheadHours) is not { } fleet)
        {
            return Alone(moreFailures);
        }

        // The model gives the rate's course with age, and the counts scale it. A model that any data contradicts has no weight.
        bool isDoubted = ContradictsFleet || fleet.Misfits;
        double weight = isDoubted ? 0 : Math.Min(fleet.Weight, MostFleetWeight);
        double? scaled = Bound(Failures + moreFailures + weight, fleet.PastRate * ChipHours + weight) * fleet.ComingRate;
        return !isDoubted ? scaled : scaled > Alone(moreFailures) ? scaled : Alone(moreFailures);
    }

    /// <summary>The bound from the enclosure's own counts.</summary>
    public double? Alone(int moreFailures = 0) => Bound(Failures + moreFailures, ChipHours);

    /// <summary>The bound that the same service would give with no failure.</summary>
    public double? IfFaultless() => Bound(0, ChipHours);

    /// <summary>The quantile of the gamma law with unit rate.</summary>
    private static double GammaQuantile(double shape, double probability) => Gamma.InvCDF(shape, 1, probability);

    private double? Bound(double failures, double exposure) =>
        exposure > 0 ? GammaQuantile(failures + 1, _goal.Confidence) / exposure : null;

    private static bool IsSurprising(int failures, double expected) => failures > 0 && expected < GammaQuantile(failures, Surprise);
}
