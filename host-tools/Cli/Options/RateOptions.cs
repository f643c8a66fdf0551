using System.CommandLine;
using System.Globalization;
using XorPod.Analysis.Survival;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Options;

/// <summary>The options that say how fast a device fails at each age.</summary>
/// <param name="assumeTypical">Whether there is a default.</param>
internal sealed class RateOptions(bool assumeTypical)
{
    private const string TypicalMttf = "100000h";

    private readonly DurationOption _mttf = new(
        "--mttf",
        "A device's mean time to failure" + (assumeTypical ? $" ({TypicalMttf} if no rate is given)." : "."));

    private readonly Option<string> _afr = new("--afr")
    {
        HelpName = "PERCENT",
        Description = "In place of --mttf: the share of devices that fail within a year, such as 2%.",
    };

    private readonly Option<string[]> _weibull = new("--weibull")
    {
        HelpName = "SHAPE,SCALE",
        Arity = ArgumentArity.OneOrMore,
        Description = "A rate that changes with age, such as 3,8y. Rates add up, so it may be repeated.",
    };

    private readonly Option<string> _bathtub = new("--bathtub")
    {
        HelpName = "PERCENT:DURATION,...",
        Description = "Yearly failure rates by period, such as 5%:1y,1.5%:3y,12%.",
    };

    private Option[] All => [_mttf, _afr, _weibull, _bathtub];

    public void AddTo(Command command) => Array.ForEach(All, command.Options.Add);

    public bool IsGiven(ParseResult parsed) => All.Any(option => parsed.GetResult(option) is not null);

    /// <summary>The sum of the rates given, and the same in words.</summary>
    public (FailureRate Rate, string Text) Read(ParseResult parsed)
    {
        if (!IsGiven(parsed))
        {
            return assumeTypical ? Mttf(TypicalMttf) : throw new CommandException(
                ExitCode.BadUsage, "Give the failure rate with --mttf, --afr, --weibull or --bathtub, such as --mttf 100000h.");
        }

        return Causes(parsed).Aggregate((sum, cause) => (sum.Rate.Plus(cause.Rate), $"{sum.Text} plus {cause.Text}"));
    }

    private static (FailureRate, string) Mttf(string text)
    {
        double hours = Units.ParseHours(text);
        return (FailureRate.FromMttf(hours), $"an MTTF of {hours:#,0.######} h");
    }

    private static (FailureRate, string) Weibull(string text) => text.Split(',') is [var shape, var scale]
        ? (
            FailureRate.Weibull(Number(shape), Units.ParseHours(scale)),
            $"Weibull failures of shape {shape.Trim()} and scale {scale.Trim()}")
        : throw new FormatException($"'{text}' is not a shape and a scale. Write it like 3,8y.");

    private static (FailureRate, string) Bathtub(string text)
    {
        (string Value, double Hours)[] periods = PeriodList.Parse(text, "5%:1y,1.5%:3y,12%");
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
        : throw new FormatException($"'{text}' is not a number. Write decimals with a point.");

    private IEnumerable<(FailureRate Rate, string Text)> Causes(ParseResult parsed)
    {
        if (parsed.GetValue(_mttf) is { } mttf)
        {
            yield return parsed.GetValue(_afr) is null
                ? _mttf.Reading(() => Mttf(mttf))
                : throw new CommandException(ExitCode.BadUsage, "--mttf and --afr both give the constant failure rate. Use one of them.");
        }

        if (parsed.GetValue(_afr) is { } afr)
        {
            yield return (_afr.Reading(() => Yearly(afr)), $"{afr} of devices failing each year");
        }

        foreach (string weibull in parsed.GetValue(_weibull) ?? [])
        {
            yield return _weibull.Reading(() => Weibull(weibull));
        }

        if (parsed.GetValue(_bathtub) is { } bathtub)
        {
            yield return _bathtub.Reading(() => Bathtub(bathtub));
        }
    }
}
