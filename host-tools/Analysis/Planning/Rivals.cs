using XorPod.Analysis.Layouts;
using XorPod.Analysis.Survival;

namespace XorPod.Analysis.Planning;

/// <summary>Finds what would hold clearly more than a chosen form, or be clearly safer, on the same chips.</summary>
internal static class Rivals
{
    public const double MttfHours = 100_000;
    public const double MttrHours = 24;
    public const double MissionYears = 5;

    private const double ClearlyMoreData = 1.1;

    // Nearly half the chance of loss.
    private const double ClearlyMoreNines = 0.25;

    public static LayoutPlan PlanOf(LayoutSpec spec, LayoutModel model) =>
        LayoutPlan.Of(spec, model, FailureRate.FromMttf(MttfHours), MttrHours, MissionYears * Durations.HoursPerYear);

    /// <summary>
    /// Forms with no less data and no lower tolerance, most data first. One that another beats in data, nines and XORs is left out.
    /// </summary>
    public static LayoutPlan[] BetterThan(LayoutPlan chosen, int chips, Func<LayoutSpec, bool> isPossible)
    {
        LayoutModel form = chosen.Model;
        LayoutPlan[] better =
        [
            .. Candidates.AnyCount(chips).Select(LayoutSpec.Parse)
                .SelectMany(spec => spec.Models, (spec, model) => (spec, model))
                .Where(other => other.model.Tolerance >= form.Tolerance && other.model.DataDevices >= form.DataDevices)
                .Where(other => isPossible(other.spec))
                .Select(other => PlanOf(other.spec, other.model))
                .Where(other => other.Model.DataDevices >= ClearlyMoreData * form.DataDevices
                    || other.Survival.Nines >= chosen.Survival.Nines + ClearlyMoreNines),
        ];

        // A family's smaller member may be a little safer for being smaller, which is not worth a line of its own.
        return
        [
            .. better.Where(plan => !Array.Exists(better, other => Beats(other, plan)))
                .OrderByDescending(plan => plan.Model.DataDevices)
                .DistinctBy(plan => (plan.Spec.Name.Split(':')[0], plan.Model.Tolerance)),
        ];
    }

    private static bool Beats(LayoutPlan one, LayoutPlan other) =>
        one.Survival.Nines > other.Survival.Nines
        && one.Model.DataDevices >= other.Model.DataDevices
        && one.Model.XorsPerBlock <= other.Model.XorsPerBlock;
}
