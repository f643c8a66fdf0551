using System.CommandLine;
using XorPod.Analysis.Survival;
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
    private readonly DurationOption _age = new("--age", "How old the devices are when the mission starts.");

    private readonly DurationOption _mttr = new(
        "--mttr",
        "The mean time to replace and rebuild a device" + (assumeTypical ? $" ({TypicalMttr} unless given)." : "."));

    private readonly DurationOption _mission = new("--mission", $"How long the data must last ({TypicalMission} unless given).");

    public void AddTo(Command command)
    {
        _rate.AddTo(command);
        _mttr.Required = !assumeTypical;
        foreach (Option option in (Option[])[_age, _mttr, _mission])
        {
            command.Options.Add(option);
        }
    }

    public bool HasMission(ParseResult parsed) => parsed.GetValue(_mission) is not null;

    public Conditions Read(ParseResult parsed)
    {
        (FailureRate rate, string rateText) = _rate.Read(parsed);
        double ageHours = _age.Hours(parsed, mayBeZero: true) ?? 0;
        return new Conditions(
            rate.FromAge(ageHours),
            rateText + (ageHours > 0 ? $", from an age of {Units.Duration(ageHours)}" : ""),
            _mttr.Hours(parsed) ?? Units.ParseHours(TypicalMttr),
            _mission.Hours(parsed) ?? Units.ParseHours(TypicalMission));
    }
}
