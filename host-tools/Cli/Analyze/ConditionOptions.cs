using System.CommandLine;
using XorPod.Analysis.Survival;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

/// <summary>The options that give <see cref="Conditions"/>.</summary>
/// <param name="assumeTypical">Whether the failure rate and the repair time have defaults.</param>
internal sealed class ConditionOptions(bool assumeTypical)
{
    private const string TypicalMttr = "24h";
    private const string TypicalMission = "5y";
    private const int MaxListEntries = 24;

    private readonly RateOptions _rate = new(assumeTypical);
    private readonly Option<string> _age = Duration("--age", "How old the devices are when the mission starts.");
    private readonly Option<string> _mttr = Duration("--mttr", "The mean time to replace and rebuild a device" + (assumeTypical ? $" ({TypicalMttr} unless given)." : "."));
    private readonly Option<string> _mission = Duration("--mission", $"How long the data must last ({TypicalMission} unless given).");

    public static Option<string> Duration(string name, string description) => new(name) { HelpName = "DURATION", Description = description };

    /// <summary>Reads an option's value, and names the option if that fails.</summary>
    public static T Reading<T>(Option option, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new CommandException(ExitCode.BadUsage, $"{option.Name}: {error.Message}");
        }
    }

    /// <summary>Splits VALUE:DURATION,...,VALUE. A last value with no duration lasts for ever.</summary>
    public static (string Value, double Hours)[] Periods(string text, string example)
    {
        string[] entries = text.Split(',', StringSplitOptions.TrimEntries);
        if (entries.Length > MaxListEntries)
        {
            throw new FormatException($"The limit is {MaxListEntries} periods, and this has {entries.Length}.");
        }

        return [.. entries.Select((entry, index) => entry.Split(':') switch
        {
            [{ Length: > 0 } value, var duration] => (value, Durations.Checked("A period", Units.ParseHours(duration))),
            [{ Length: > 0 } value] when index == entries.Length - 1 => (value, double.PositiveInfinity),
            _ => throw new FormatException($"'{text}' is not a list of periods. Write it like {example}."),
        })];
    }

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
        double ageHours = Reading(_age, () => Units.ParseHours(parsed.GetValue(_age) ?? "0"));
        return new Conditions(
            rate.FromAge(ageHours),
            rateText + (ageHours > 0 ? $", from an age of {Units.Duration(ageHours)}" : ""),
            Reading(_mttr, () => Durations.Checked("The repair time", Units.ParseHours(parsed.GetValue(_mttr) ?? TypicalMttr))),
            Reading(_mission, () => Durations.Checked("The mission", Units.ParseHours(parsed.GetValue(_mission) ?? TypicalMission))));
    }
}
