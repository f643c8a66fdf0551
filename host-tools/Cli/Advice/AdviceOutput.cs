using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Cli.Status;
using XorPod.Client.Advice;

namespace XorPod.Cli.Advice;

/// <summary>Shows a recommendation.</summary>
/// <param name="toleranceAfter">What all data has after <c>--apply</c>; null without it.</param>
internal sealed class AdviceOutput(Recommendation advice, AdviceGoal goal, int? toleranceAfter)
{
    private int Before => advice.PreviousTolerance;

    public void Print(Terminal terminal, bool asJson)
    {
        if (asJson)
        {
            terminal.PrintJson(Document());
            return;
        }

        string verb = advice.Tolerance == Before ? "stay at" : advice.Tolerance < Before ? "lower to" : "raise to";
        terminal.Print($"Advice: {verb} tolerance {advice.Tolerance}. Decided by: {DriverText.NameOf(advice.Driver)}.");
        foreach (string reason in advice.Reasons)
        {
            terminal.Print($"  {reason}");
        }

        Options().Print(terminal);
        terminal.Print(
            $"Nines are for a mission of {Units.Duration(goal.MissionHours)} with repairs in {Units.Duration(advice.RepairHours)} "
                + $"and up to {Units.Duration(advice.ScrubHours)} between scrubs. "
                + RateSentence());
        advice.Findings
            .Aggregate(new ResultTable("Input", "Evidence"), (table, finding) => table.Add(DriverText.NameOf(finding.Input), finding.Text))
            .Print(terminal);
        if (NextStep() is { } step)
        {
            terminal.Print(step);
        }
    }

    private object Document() => new
    {
        advice.Tolerance,
        PreviousTolerance = Before,
        advice.Driver,
        advice.Reasons,
        Tolerances = advice.Options,
        FailuresPerChipYearBound = advice.FailureRateBound * Units.HoursPerYear,
        LatentErrorsPerChipYearBound = advice.LatentErrorRateBound * Units.HoursPerYear,
        advice.RepairHours,
        advice.ScrubHours,
        advice.BytesToFree,
        Applied = toleranceAfter is not null && advice.BytesToFree == 0,
        Goal = goal,
        Inputs = advice.Findings,
    };

    private ResultTable Options() => advice.Options.Aggregate(
        new ResultTable("Tolerance", "Nines, at least", $"Meets {goal.TargetNines}", "Capacity"),
        (table, option) => table.Add(
            option.Tolerance,
            option.Nines is { } nines ? Cell.Of(nines, Findings.Nines(nines)) : "unknown",
            option.Nines is null ? "unknown" : option.MeetsTarget ? "yes" : "not shown",
            Cell.Of(option.CapacityBytes, Units.Size(option.CapacityBytes))));

    private string RateSentence() => advice.FailureRateBound is { } rate
        ? $"With {goal.Confidence * 100:0.##}% confidence, a chip's MTTF is at least {Units.Duration(1 / rate)}."
        : "The failure rate is unknown.";

    private string? NextStep() => toleranceAfter switch
    {
        _ when advice.BytesToFree > 0 => $"Tolerance {advice.Tolerance} needs {Units.Size(advice.BytesToFree)} to be freed first.",
        null => advice.Tolerance == Before ? null : "Nothing was changed. Add --apply to switch.",
        _ when toleranceAfter == advice.Tolerance => $"The array is at tolerance {toleranceAfter}, and the advice is in its log.",
        _ => "The advice is logged, and the controller is puncturing. Follow it with status.",
    };
}
