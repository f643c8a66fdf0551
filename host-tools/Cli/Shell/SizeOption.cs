using System.CommandLine;

namespace XorPod.Cli.Shell;

/// <summary>An option that takes a size, such as 4096 or 2MiB.</summary>
internal sealed class SizeOption : Option<string>
{
    public SizeOption(string name, string description)
        : base(name)
    {
        Description = description;
        HelpName = "SIZE";
    }

    public static SizeOption Offset() => new("--offset", "Where in the volume to start (0 unless given).");

    public long? BytesIn(ParseResult parsed)
    {
        try
        {
            return parsed.GetValue(this) is { } text ? Units.ParseBytes(text) : null;
        }
        catch (FormatException error)
        {
            throw new CommandException(ExitCode.BadUsage, $"{Name}: {error.Message}");
        }
    }
}
