using System.CommandLine;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Options;

/// <summary>The --wait option of a command that rides out a controller's absence.</summary>
internal sealed class WaitOption : Option<string>
{
    private const int LongestHours = 24;

    public WaitOption(string description)
        : base("--wait")
    {
        Description = description;
        HelpName = "DURATION";
        DefaultValueFactory = _ => "60s";
    }

    public TimeSpan In(ParseResult parsed) =>
        this.Reading(() => Units.ParseHours(parsed.GetRequiredValue(this))) is <= LongestHours and double hours
            ? TimeSpan.FromHours(hours)
            : throw new FormatException($"--wait may be at most {LongestHours}h. A bare number is hours, so write seconds like 90s.");
}
