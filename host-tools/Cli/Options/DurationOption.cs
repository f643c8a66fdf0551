using System.CommandLine;
using XorPod.Analysis.Survival;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Options;

/// <summary>An option that takes a duration, such as 30h or 5y.</summary>
internal sealed class DurationOption : Option<string>
{
    public DurationOption(string name, string description)
        : base(name)
    {
        HelpName = "DURATION";
        Description = description;
    }

    /// <returns>Null if the option was not given.</returns>
    public double? Hours(ParseResult parsed, bool mayBeZero = false) => parsed.GetValue(this) is { } text
        ? this.Reading(() => Units.ParseHours(text) is var hours && hours == 0 && mayBeZero ? 0 : Durations.Checked("The time", hours))
        : null;
}
