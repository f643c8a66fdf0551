using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Survival;

namespace XorPod.Analysis.Planning;

/// <summary>A form of a layout, with its survival under the conditions planned for.</summary>
internal sealed record LayoutPlan(LayoutSpec Spec, LayoutModel Model, SurvivalResult Survival)
{
    // The exact rows decide the nines, and the target is held against the bad end of what the others add.
    private const double Precision = 0.01;

    /// <summary>Every candidate, most capacity first and then most nines. Each is worked out only when it is asked for.</summary>
    public static IEnumerable<LayoutPlan> Ranked(int chips, FailureRate rate, double mttrHours, double missionHours) =>
        Candidates.For(chips)
            .GroupBy(candidate => candidate.Model.DataDevices)
            .SelectMany(equals => equals
                .Select(candidate => Of(candidate.Spec, candidate.Model, rate, mttrHours, missionHours))
                .OrderBy(plan => plan.Survival.LossProbability));

    public static LayoutPlan Of(LayoutSpec spec, LayoutModel model, FailureRate rate, double mttrHours, double missionHours) =>
        new(spec, model, SurvivalOf(model, rate, mttrHours, missionHours));

    /// <summary>Whether it reaches the nines even at the bad end of its interval.</summary>
    public bool Meets(double targetNines) => SurvivalResult.NinesOf(Survival.High) >= targetNines;

    private static SurvivalResult SurvivalOf(LayoutModel model, FailureRate rate, double mttrHours, double missionHours) =>
        SurvivalCalculator.Compute(
            [new SchedulePhase(RobustnessTable.Of(model, Precision, seed: 1, CountingEffort.FirstSizes), missionHours)], rate, mttrHours);
}
