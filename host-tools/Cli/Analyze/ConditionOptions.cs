using System.CommandLine;
using System.Globalization;
using XorPod.Analysis.Survival;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

/// <summary>The options that give <see cref="Conditions"/>.</summary>
/// <param name="assumeTypical">Whether the failure rate and the repair time have defaults.</param>
internal sealed class ConditionOptions(bool assumeTypical)
{
    private const string TypicalMttf = "100000h";
    private const string TypicalMttr = "24h";
    private const string TypicalMission = "5y";
    private const int MaxListEntries = 24;

    private readonly Option<string> _mttf = Duration("--mttf", "A device's mean time to failure" + (assumeTypical ? $" ({TypicalMttf} if no rate is given)." : "."));
    private readonly Option<string> _afr = new("--afr") { HelpName = "PERCENT", Description = "In place of --mttf: the share of devices that fail within a year, such as 2%." };
    private readonly Option<string[]> _weibull = new("--weibull") { HelpName = "SHAPE,SCALE", Description = "A rate that changes with age, such as 3,8y. Rates add up, so it may be repeated." };
    private readonly Option<string> _bathtub = new("--bathtub") { HelpName = "PERCENT:DURATION,...", Description = "Yearly failure rates by period, such as 5%:1y,1.5%:3y,12%." };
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
        _mttr.Required = !assumeTypical;
        foreach (Option option in (Option[])[_mttf, _afr, _weibull, _bathtub, _age, _mttr, _mission])
        {
            command.Options.Add(option);
        }
    }

    public bool HasMission(ParseResult parsed) => parsed.GetValue(_mission) is not null;

    public Conditions Read(ParseResult parsed)
    {
        List<(FailureRate Rate, string Text)> causes = [.. Causes(parsed)];
        if (causes.Count == 0)
        {
            causes.Add(assumeTypical ? Mttf(TypicalMttf) : throw new CommandException(
                ExitCode.BadUsage, "Give the failure rate with --mttf, --afr, --weibull or --bathtub, such as --mttf 100000h."));
        }

        double ageHours = Reading(_age, () => Units.ParseHours(parsed.GetValue(_age) ?? "0"));
        return new Conditions(
            causes.Select(cause => cause.Rate).Aggregate((sum, rate) => sum.Plus(rate)).FromAge(ageHours),
            string.Join(" plus ", causes.Select(cause => cause.Text)) + (ageHours > 0 ? $", from an age of {Units.Duration(ageHours)}" : ""),
            Reading(_mttr, () => Durations.Checked("The repair time", Units.ParseHours(parsed.GetValue(_mttr) ?? TypicalMttr))),
            Reading(_mission, () => Durations.Checked("The mission", Units.ParseHours(parsed.GetValue(_mission) ?? TypicalMission))));
    }

    private static (FailureRate, string) Mttf(string text)
    {
        double hours = Units.ParseHours(text);
        return (FailureRate.FromMttf(hours), $"an MTTF of {hours:#,0.###} h");
    }

    private static (FailureRate, string) Weibull(string text) => text.Split(',') is [var shape, var scale]
        ? (FailureRate.Weibull(Number(shape), Units.ParseHours(scale)), $"Weibull failures of shape {shape.Trim()} and scale {scale.Trim()}")
        : throw new FormatException($"'{text}' is not a shape and a scale. Write it like 3,8y.");

    private static (FailureRate, string) Bathtub(string text)
    {
        (string Value, double Hours)[] periods = Periods(text, "5%:1y,1.5%:3y,12%");
        var rates = new List<FailureRate>();
        double startHours = 0;
        foreach ((string percent, double hours) in periods)
        {
            double endHours = rates.Count == periods.Length - 1 ? double.PositiveInfinity : startHours + hours;
            rates.Add(Yearly(percent).Between(startHours, endHours));
            startHours = endHours;
        }

        return (rates.Aggregate((sum, rate) => sum.Plus(rate)), $"yearly failure rates of {text}");
    }

    // A bare 0.02 could mean 2% or 0.02%, and the wrong guess is eight nines out.
    private static FailureRate Yearly(string text) => text.EndsWith('%')
        ? FailureRate.FromYearlyPercent(Number(text[..^1]))
        : throw new FormatException($"'{text}' needs a percent sign, as in 2%.");

    private static double Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        ? number
        : throw new FormatException($"'{text}' is not a number.");

    private IEnumerable<(FailureRate, string)> Causes(ParseResult parsed)
    {
        if (parsed.GetValue(_mttf) is { } mttf)
        {
            yield return parsed.GetValue(_afr) is null
                ? Reading(_mttf, () => Mttf(mttf))
                : throw new CommandException(ExitCode.BadUsage, "--mttf and --afr both give the constant failure rate. Use one of them.");
        }

        if (parsed.GetValue(_afr) is { } afr)
        {
            yield return (Reading(_afr, () => Yearly(afr)), $"{afr} of devices failing each year");
        }

        foreach (string weibull in parsed.GetValue(_weibull) ?? [])
        {
            yield return Reading(_weibull, () => Weibull(weibull));
        }

        if (parsed.GetValue(_bathtub) is { } bathtub)
        {
            yield return Reading(_bathtub, () => Bathtub(bathtub));
        }
    }
}
