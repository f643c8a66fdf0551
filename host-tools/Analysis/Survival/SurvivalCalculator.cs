using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Survival;

/// <summary>The chance of losing data during a mission, for devices that fail independently and are repaired in parallel.</summary>
public static class SurvivalCalculator
{
    /// <summary>For a constant failure rate. The layout keeps its robustness table, so later calls take microseconds.</summary>
    /// <exception cref="ArgumentException">A time is not above zero.</exception>
    public static SurvivalResult Compute(LayoutModel model, double mttfHours, double mttrHours, double missionHours) =>
        Compute(model, FailureRate.FromMttf(mttfHours), mttrHours, missionHours);

    /// <summary>For any failure rate.</summary>
    /// <exception cref="ArgumentException">A time is not above zero.</exception>
    public static SurvivalResult Compute(LayoutModel model, FailureRate rate, double mttrHours, double missionHours) =>
        Compute([new SchedulePhase(RobustnessTable.Quick(model), missionHours)], rate, mttrHours);

    /// <summary>For a mission that passes through the forms of one layout, or that has one phase with a table of your own.</summary>
    /// <exception cref="ArgumentException">A time is not above zero, or the phases are not on the same devices.</exception>
    public static SurvivalResult Compute(IReadOnlyList<SchedulePhase> schedule, FailureRate rate, double mttrHours)
    {
        Durations.Checked("The repair time", mttrHours);
        double missionHours = schedule.Sum(phase => Durations.Checked(schedule.Count == 1 ? "The mission" : "A phase", phase.Hours));
        if (schedule.DistinctBy(phase => phase.Table.Model.DeviceCount).Count() != 1)
        {
            throw new ArgumentException("A schedule needs one phase at least, and the same devices in all of them.");
        }

        bool isUpperBound = schedule.Any(phase => phase.Table.Rows.Any(row => row is { IsUpperBound: true, LossProbability: 0 }));
        Func<RobustnessRow, double> quoted = row => isUpperBound ? row.High : row.LossProbability;
        double[] byPhase = LossByPhase(quoted);
        double loss = Math.Min(1, byPhase.Sum());
        bool sampled = schedule.Any(phase => phase.Table.Samples > 0);
        double low = sampled ? Math.Min(loss, LossByPhase(row => row.Low).Sum()) : loss;
        double high = sampled ? Math.Clamp(LossByPhase(row => row.High).Sum(), loss, 1) : loss;
        double? mttdlHours = rate.IsConstant && schedule.All(phase => phase.Table.Model == schedule[0].Table.Model)
            ? new FailureCountChain(schedule[0].Table, quoted).At(rate.MeanPerHour(0, missionHours), mttrHours).MeanHoursToLoss()
            : null;
        return new SurvivalResult(loss, low, high, mttdlHours) { LossByPhase = byPhase, IsUpperBound = isUpperBound }.BoundedIfTiny();

        double[] LossByPhase(Func<RobustnessRow, double> lossOf) =>
            MissionWalk.LossByPhase(
                [.. schedule.Select(phase => (new FailureCountChain(phase.Table, lossOf), phase.Hours))],
                rate,
                mttrHours);
    }

    /// <summary>For a <c>shared:MxN</c> layout whose shared device has an MTTF of its own, which may be infinite.</summary>
    /// <exception cref="ArgumentException">A time is not above zero, or the layout has no shared device.</exception>
    public static SurvivalResult ComputeShared(
        LayoutModel model,
        double mttfHours,
        double sharedMttfHours,
        double mttrHours,
        double missionHours)
    {
        MarkovChain chain = SharedParityChain.Create(
            model as SharedParityModel
                ?? throw new ArgumentException($"{model.Name} has no shared device. A shared MTTF applies to shared:MxN."),
            Durations.Checked("The MTTF", mttfHours),
            double.IsPositiveInfinity(sharedMttfHours) ? sharedMttfHours : Durations.Checked("The shared device's MTTF", sharedMttfHours),
            Durations.Checked("The repair time", mttrHours));
        double loss = chain.LossProbability(Durations.Checked("The mission", missionHours));
        return new SurvivalResult(loss, loss, loss, chain.MeanHoursToLoss()).BoundedIfTiny();
    }
}
