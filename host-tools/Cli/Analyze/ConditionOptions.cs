using System.CommandLine;
using XorPod.Analysis.Fitting;
using XorPod.Analysis.Survival;
using XorPod.Cli.Files;
using XorPod.Cli.Options;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

/// <summary>The options that give <see cref="Conditions"/>.</summary>
/// <param name="assumeTypical">Whether the failure rate and the repair time have defaults.</param>
internal sealed class ConditionOptions(bool assumeTypical)
{
    private const string TypicalMttr = "24h";
    private const string TypicalMission = "5y";

    private readonly RateOptions _rate = new(assumeTypical);
    private readonly Option<string> _model =
        TableOptions.Text("--model", "FILE.json", "In place of a rate: a model that fit --save wrote.");
    private readonly Option<string> _covariates = TableOptions.Text("--covariates", "A=X,B=Y", "The devices' values of its covariates.");
    private readonly DurationOption _age = new("--age", "How old the devices are when the mission starts.");

    private readonly DurationOption _mttr = new(
        "--mttr",
        "The mean time to replace and rebuild a device" + (assumeTypical ? $" ({TypicalMttr} unless given)." : "."));

    private readonly DurationOption _mission = new("--mission", $"How long the data must last ({TypicalMission} unless given).");

    public void AddTo(Command command)
    {
        _rate.AddTo(command);
        _mttr.Required = !assumeTypical;
        foreach (Option option in (Option[])[_model, _covariates, _age, _mttr, _mission])
        {
            command.Options.Add(option);
        }
    }

    public bool HasMission(ParseResult parsed) => parsed.GetValue(_mission) is not null;

    public Conditions Read(ParseResult parsed, Terminal terminal)
    {
        double ageHours = _age.Hours(parsed, mayBeZero: true) ?? 0;
        double missionHours = _mission.Hours(parsed) ?? Units.ParseHours(TypicalMission);
        string? path = parsed.GetValue(_model);
        parsed.Refuse("needs --model", path is null ? [_covariates] : []);
        parsed.Refuse("gives the failure rate, so leave out the other rates", _rate.IsGiven(parsed) ? [_model] : []);
        (FailureRate rate, string rateText) = path is null
            ? _rate.Read(parsed)
            : ReadModel(path, parsed, terminal, ageHours + missionHours);
        return new Conditions(
            rate.FromAge(ageHours),
            rateText + (ageHours > 0 ? $", from an age of {Units.Duration(ageHours)}" : ""),
            _mttr.Hours(parsed) ?? Units.ParseHours(TypicalMttr),
            missionHours);
    }

    private (FailureRate, string) ReadModel(string path, ParseResult parsed, Terminal terminal, double oldestHours)
    {
        FailureModel model = ModelFile.Read(path);
        FittedLife life = _covariates.Reading(() => model.LifeOf(ModelFile.ParseCovariates(parsed.GetValue(_covariates))));
        foreach (string doubt in ModelFile.DoubtsAbout(model, oldestHours))
        {
            terminal.Note($"Warning: {doubt}");
        }

        return (
            life is { Shape: 1, Second: null } ? FailureRate.FromMttf(life.ScaleHours) : FailureRate.FromHazard(life.CumulativeHazard),
            $"the model {Path.GetFileName(path)}");
    }
}
