using System.CommandLine;
using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Survival;
using XorPod.Cli.Layouts;
using XorPod.Cli.Options;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

internal sealed class SurvivalCommand
{
    private const string ScheduleExample = "3:1y,2:3y,3";

    private readonly Argument<string> _spec = LayoutArgument.Spec();
    private readonly Option<int?> _tolerance = LayoutArgument.Tolerance();
    private readonly ConditionOptions _conditions = new(assumeTypical: false);
    private readonly SamplingOptions _sampling = new();
    private readonly OutputFileOption _csv = OutputFileOption.Csv();
    private readonly DurationOption _sharedMttf = new("--shared-mttf", "The MTTF of the shared device of shared:MxN, or 'never'.");
    private readonly Option<string> _schedule = new("--schedule")
    {
        HelpName = "TOLERANCE:DURATION,...",
        Description = $"Switch an adjustable layout during the mission, such as {ScheduleExample}.",
    };

    public static Command Create(Terminal terminal)
    {
        var survival = new SurvivalCommand();
        var command = new ExampleCommand(
            "survival",
            "Gives the chance of losing data during a mission, as nines, and the mean time to data loss.",
            "xorpod analyze survival tuned:3 --mttf 100000h --mttr 1d --mission 5y")
        { survival._spec, survival._tolerance, survival._schedule, survival._sharedMttf, survival._csv };
        survival._conditions.AddTo(command);
        survival._sampling.AddTo(command);
        command.SetAction(parsed => survival.Run(parsed, terminal));
        return command;
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        LayoutSpec spec = LayoutArgument.Resolve(parsed.GetRequiredValue(_spec));
        Conditions conditions = _conditions.Read(parsed, terminal);
        (LayoutModel Model, double Hours)[] phases = parsed.GetValue(_schedule) is { } schedule
            ? _schedule.Reading(() => ReadSchedule(schedule, spec, parsed, conditions.MissionHours))
            : [(spec.At(parsed.GetValue(_tolerance)), conditions.MissionHours)];
        conditions = conditions with { MissionHours = phases.Sum(phase => phase.Hours) };
        var output = new SurvivalOutput(phases, conditions, Compute(phases, conditions, parsed), parsed.GetValue(_sharedMttf));
        _csv.Write(parsed, terminal, () => output.Tabulate().ToCsv());
        if (parsed.WantsJson())
        {
            terminal.PrintJson(output.ToJson());
        }
        else
        {
            output.Print(terminal);
        }
    }

    private SurvivalResult Compute((LayoutModel Model, double Hours)[] phases, Conditions conditions, ParseResult parsed)
    {
        if (parsed.GetValue(_sharedMttf) is { } shared)
        {
            return _sharedMttf.Reading(() => SurvivalCalculator.ComputeShared(
                phases[0].Model,
                conditions.MttfHours ?? throw new ArgumentException("The shared-parity chain needs a constant rate, from --mttf or --afr."),
                shared == "never" ? double.PositiveInfinity : Units.ParseHours(shared),
                conditions.MttrHours,
                conditions.MissionHours));
        }

        Dictionary<LayoutModel, RobustnessTable> tables = phases.Select(phase => phase.Model).Distinct()
            .ToDictionary(model => model, model => _sampling.TableOf(model, parsed, CountingEffort.FirstSizes));
        return SurvivalCalculator.Compute(
            [.. phases.Select(phase => new SchedulePhase(tables[phase.Model], phase.Hours))], conditions.Rate, conditions.MttrHours);
    }

    private (LayoutModel, double)[] ReadSchedule(string text, LayoutSpec spec, ParseResult parsed, double missionHours)
    {
        if (parsed.GetValue(_tolerance) is not null)
        {
            throw new ArgumentException("It sets the tolerance itself, so leave out --tolerance.");
        }

        (string Value, double Hours)[] periods = PeriodList.Parse(text, ScheduleExample);
        double statedHours = periods.Select(period => period.Hours).Where(double.IsFinite).Sum();
        bool openEnded = double.IsInfinity(periods[^1].Hours);
        bool missesMission = openEnded
            ? statedHours >= missionHours
            : _conditions.HasMission(parsed) && Math.Abs(statedHours - missionHours) > 1e-9 * missionHours;
        if (missesMission)
        {
            throw new ArgumentException(
                $"Its periods add up to {Units.Duration(statedHours)}, which does not fit a --mission of {Units.Duration(missionHours)}.");
        }

        return [.. periods.Select(period => (
            spec.At(int.TryParse(period.Value, out int tolerance)
                ? tolerance
                : throw new FormatException($"'{period.Value}' is not a tolerance.")),
            double.IsFinite(period.Hours) ? period.Hours : missionHours - statedHours))];
    }
}
