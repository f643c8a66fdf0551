using System.CommandLine;
using XorPod.Analysis.Fitting;
using XorPod.Analysis.Lifetime;
using XorPod.Analysis.Survival;
using XorPod.Cli.Files;
using XorPod.Cli.Options;
using XorPod.Cli.Placement;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Lifetime;

/// <summary>The options that say where failures come from: a law, a fitted model or a trace.</summary>
internal sealed class FailureOptions(Terminal terminal)
{
    private readonly RateOptions _rate = new(assumeTypical: true);

    private readonly Option<string> _model = new("--model")
    {
        HelpName = "FILE.json",
        Description = "In place of a rate: a model that fit --save wrote.",
    };

    private readonly Option<string> _covariates = new("--covariates")
    {
        HelpName = "A=X,B=Y",
        Description = "The model's covariates that are the same for every device.",
    };

    private readonly Option<string> _positions = new("--positions")
    {
        HelpName = "FILE.csv",
        Description = "The model's other covariates, in a row for each device.",
    };

    private readonly DurationOption _age = new("--age", "How old the first devices are when the mission starts.");

    private readonly Option<string> _trace = new("--trace")
    {
        HelpName = "FILE.csv",
        Description = "In place of a rate: replay the failures in this CSV or .xlsx file.",
    };

    private readonly TraceOptions _traceOptions = new();

    private readonly OutputFileOption _writeTrace =
        new("--write-trace", "FILE.csv", "Also draw failures from the rate or the model, and write them as a trace.");

    private readonly Option<int?> _traces = new("--traces")
    {
        HelpName = "N",
        Description = "The lifetimes that --write-trace writes (1 unless given).",
    };

    public void AddTo(Command command)
    {
        _rate.AddTo(command);
        Array.ForEach<Option>([_model, _covariates, _positions, _age, _trace, .. _traceOptions.All, _writeTrace, _traces],
            command.Options.Add);
    }

    public void Check(ParseResult parsed)
    {
        (bool hasModel, bool hasTrace) = (parsed.GetValue(_model) is not null, parsed.GetValue(_trace) is not null);
        if ((_rate.IsGiven(parsed) && (hasModel || hasTrace)) || (hasModel && hasTrace))
        {
            throw new CommandException(
                ExitCode.BadUsage,
                "Failures come from a rate, from --model or from --trace. Give only one of the three.");
        }

        parsed.Refuse("needs --model", hasModel ? [] : [_covariates, _positions]);
        parsed.Refuse("does not go with --trace, which lists the failures itself", hasTrace ? [_age, _writeTrace] : []);
        parsed.Refuse("needs --trace", hasTrace ? [] : _traceOptions.All);
        parsed.Refuse("needs --write-trace", parsed.GetValue(_writeTrace) is null ? [_traces] : []);
        parsed.Refuse("must be 1 or more", parsed.GetValue(_traces) < 1 ? [_traces] : []);
    }

    public (TraceFile File, string Text)? ReadTrace(ParseResult parsed, int devices, int? enclosures, Remarks remarks)
    {
        if (parsed.GetValue(_trace) is not { } path)
        {
            return null;
        }

        var file = TraceFile.Read(path, _traceOptions.Read(parsed), devices, enclosures, remarks);
        return (file, $"{Words.Count(file.Trace.Rows.Length, "failure")} in {Words.Count(file.Trace.Traces, "trace")}");
    }

    public (DeviceLaws Laws, string Text) ReadLaws(ParseResult parsed, Scenario scenario, Remarks remarks)
    {
        double ageHours = _age.Hours(parsed, mayBeZero: true) ?? 0;
        string ageText = ageHours > 0 ? $", from an age of {Units.Duration(ageHours)}" : "";
        if (parsed.GetValue(_model) is not { } path)
        {
            (FailureRate rate, string text) = _rate.Read(parsed);
            return (new DeviceLaws([LifeLaw.Of(rate, ageHours + scenario.MissionHours)], ageHours), text + ageText);
        }

        FailureModel model = ModelFile.Read(path);
        Dictionary<string, string> common = ModelFile.ParseCovariates(parsed.GetValue(_covariates));
        FittedLife[] lives = parsed.GetValue(_positions) is { } positions
            ? PositionsFile.Read(positions, model, common, scenario.Placed.Devices, scenario.Enclosures, remarks)
            : [model.LifeOf(common)];
        foreach (string doubt in ModelFile.DoubtsAbout(model, ageHours + scenario.MissionHours))
        {
            remarks.Warn(doubt);
        }

        int laws = lives.Distinct().Count();
        return (
            DeviceLaws.Of(lives, ageHours, scenario.MissionHours),
            $"the model {Path.GetFileName(path)}{(laws > 1 ? $", with {laws:N0} laws by position" : "")}{ageText}");
    }

    public void WriteTrace(ParseResult parsed, Scenario scenario, DeviceLaws laws, int seed) => _writeTrace.Write(parsed, terminal, () =>
        TraceFile.ToCsv(
            FailureTrace.Draw(scenario, laws, parsed.GetValue(_traces) ?? 1, seed, TableFile.LimitRows),
            scenario.MissionHours));
}
