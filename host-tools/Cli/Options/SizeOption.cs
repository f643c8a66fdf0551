using System.CommandLine;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Options;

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

    public long? BytesIn(ParseResult parsed) => parsed.GetValue(this) is { } text ? this.Reading(() => Units.ParseBytes(text)) : null;
}
