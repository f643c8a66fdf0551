using System.CommandLine;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Lifetime;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;
using XorPod.Cli.Files;
using XorPod.Cli.Options;
using XorPod.Cli.Placement;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Core.Health;

namespace XorPod.Cli.Lifetime;

internal sealed class LifetimeCommand(Terminal terminal)
{
    public const double LongestMissionHours = 1000 * Units.HoursPerYear;

    private const double UsualMissionHours = 5 * Units.HoursPerYear;

    private readonly PlacementOptions _placement = new();
    private readonly FailureOptions _failures = new(terminal);
    private readonly RepairOptions _repairs = new();
    private readonly PolicyOptions _policy = new();
    private readonly EffortOptions _effort = new();
    private readonly DurationOption _mission = new("--mission", "How long the data must last (5y unless given, or as long as the trace).");

    private readonly DurationOption _latent = new(
        "--latent-mttf",
        "The mean time between unreadable blocks on one device (none unless given).");

    private readonly DurationOption _scrub = new("--scrub", "From one scrub to the next, or 'never' (30d unless given).");

    private readonly Option<string> _sampling = new("--sampling")
    {
        HelpName = "auto|plain|importance",
        Description = "Auto takes importance sampling where loss is rare.",
    };

    private readonly OutputFileOption _report = OutputFileOption.Report();

    public static Command Create(Terminal terminal) => new LifetimeCommand(terminal).Build();

    private ExampleCommand Build()
    {
        var command = new ExampleCommand(
            "lifetime",
            "Simulates failures and repairs over a mission, for the chance of losing data and the bytes lost.",
            "xorpod analyze lifetime raid:10x8+2 --afr 5% --device-size 20TB --rebuild-rate 10MB --mission 1y");
        _sampling.CompletionSources.Add("auto", "plain", "importance");
        _placement.AddTo(command);
        _failures.AddTo(command);
        Array.ForEach<Option>(
            [_mission, .. _repairs.All, _latent, _scrub, .. _policy.All, _sampling, .. _effort.All, _report],
            command.Options.Add);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        using var stop = new StopSignal();
        Effort effort = _effort.Read(parsed, stop.Token);
        _failures.Check(parsed);
        RepairRules repairs = ReadRepairs(parsed);
        SamplingMethod method = ReadMethod(parsed);
        (LayoutSpec spec, PlacedLayout placed, int? enclosures) = _placement.Read(parsed, effort.Seed);
        var remarks = new Remarks(terminal.Note);
        (TraceFile File, string Text)? trace = _failures.ReadTrace(parsed, placed.Devices, enclosures, remarks);
        var scenario = new Scenario(placed, repairs, ReadMission(parsed, trace?.File))
        {
            Enclosures = trace?.File.Enclosures ?? enclosures ?? 1,
        };
        double repairHours = new Arena(scenario).LoneRepairHours;
        (TolerancePolicy Policy, string Text)? policy = _policy.Read(parsed, spec, scenario, repairHours, _placement.Tolerance);
        (DeviceLaws Laws, string Text)? laws = trace is null ? _failures.ReadLaws(parsed, scenario, remarks) : null;
        if (laws is not null)
        {
            _failures.WriteTrace(parsed, scenario, laws.Value.Laws, effort.Seed);
        }

        parsed.Refuse("does not go with --trace, which is replayed as it is", trace is null ? [] : [_sampling]);
        Scenario[] scenarios = [scenario];
        if (policy is not null)
        {
            scenarios =
            [
                scenario with { Policy = policy.Value.Policy, Placed = placed with { Code = spec.Models[1] } },
                .. spec.Models.Select(model => scenario with { Placed = placed with { Code = model } }),
            ];
        }

        LifetimeResult[] results = ProgressBar.Run(terminal, "Lifetimes", progress => scenarios.Select((each, index) =>
        {
            Effort share = effort with { Progress = done => progress((index + done) / scenarios.Length) };
            return laws is null
                ? TraceReplay.Run(each, trace!.Value.File.Trace, share)
                : LifetimeSampler.Run(each, laws.Value.Laws, share, method);
        }).ToArray());
        EffortOptions.NoteShortfall(terminal, effort, trace is null ? results.MaxBy(result => result.Loss.RelativeError)!.Loss : default);

        var output = new LifetimeOutput(spec.Name, [.. scenarios.Zip(results)])
        {
            FailuresText = trace?.Text ?? laws!.Value.Text,
            PolicyText = policy?.Text,
            RepairHours = repairHours,
            TraceNumbers = trace?.File.Numbers,
            Warnings = remarks.Warnings,
            Interrupted = stop.Token.IsCancellationRequested,
        };
        output.Show(terminal, parsed.WantsJson());
        _report.Write(parsed, terminal, output.ToHtml);
    }

    private SamplingMethod ReadMethod(ParseResult parsed) => parsed.GetValue(_sampling) switch
    {
        null or "auto" => SamplingMethod.Auto,
        "plain" => SamplingMethod.Plain,
        "importance" => SamplingMethod.Importance,
        var other => throw new CommandException(ExitCode.BadUsage, $"--sampling must be auto, plain or importance, not '{other}'."),
    };

    private RepairRules ReadRepairs(ParseResult parsed)
    {
        double? latentHours = _latent.Hours(parsed);
        parsed.Refuse("needs --latent-mttf, the errors that a scrub mends", latentHours is null ? [_scrub] : []);
        return _repairs.Read(parsed) with
        {
            LatentErrorHours = latentHours,
            ScrubHours = parsed.GetValue(_scrub) == "never" ? double.PositiveInfinity : _scrub.Hours(parsed) ?? new Policy().ScrubHours,
        };
    }

    private double ReadMission(ParseResult parsed, TraceFile? trace)
    {
        double hours = _mission.Hours(parsed) ?? (trace is null ? UsualMissionHours : Math.Max(trace.LatestHours, 1));
        parsed.Refuse("must be 1,000 years at most", hours > LongestMissionHours ? [_mission] : []);
        if (trace?.Trace.Rows.Count(row => row.Hours > hours) is > 0 and int late)
        {
            terminal.Note($"The mission ends before {Words.Count(late, "failure")} of the trace.");
        }

        return hours;
    }
}
