using System.CommandLine;
using System.Globalization;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Survival;
using XorPod.Cli.Options;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Placement;

/// <summary>The options that give <see cref="RepairRules"/>. The size and the rate default to those of the single-overlap paper.</summary>
internal sealed class RepairOptions
{
    private const string UsualSize = "6TB";
    private const string UsualRate = "50MB";
    private const string UsualDetection = "30min";

    private readonly Option<string> _size = new("--device-size")
    {
        HelpName = "SIZE",
        Description = $"What each device holds ({UsualSize} unless given).",
    };

    private readonly Option<string> _utilization = new("--utilization", "--utilisation")
    {
        HelpName = "PERCENT",
        Description = "How full the devices are. Only that share is rebuilt or lost (100% unless given).",
    };

    private readonly Option<string> _rate = new("--rebuild-rate")
    {
        HelpName = "SIZE",
        Description = $"What each device reads or writes in a second of a rebuild ({UsualRate} unless given).",
    };

    private readonly DurationOption _mttr = new(
        "--mttr",
        "In place of --rebuild-rate: exponential repair times with this mean, as in analyze survival.");

    private readonly DurationOption _detection = new(
        "--detection",
        $"From a failure until it is noticed ({UsualDetection} unless given; 0 with --mttr).");

    private readonly Option<int?> _spares = new("--spares")
    {
        HelpName = "N",
        Description = "Each enclosure's spare space, in devices (no limit unless given; 0 with --replacement).",
    };

    private readonly DurationOption _replacement = new("--replacement", "From detection until a new device is in place (0 unless given).");

    private readonly Option<bool> _noPriority = new("--no-priority")
    {
        Description = "Rebuild all stripes at one pace, and not the critical ones first.",
    };

    public Option[] All => [_size, _utilization, _rate, _mttr, _detection, _spares, _replacement, _noPriority];

    /// <summary>In powers of ten, as disks are sold.</summary>
    public static string Bytes(double bytes)
    {
        string[] units = ["B", "kB", "MB", "GB", "TB", "PB"];
        int unit = bytes < 1 ? 0 : Math.Min((int)(Math.Log10(bytes) / 3), units.Length - 1);
        return bytes is > 0 and < 0.01 ? $"{bytes:0.##e0} B" : $"{bytes / Math.Pow(1000, unit):#,0.##} {units[unit]}";
    }

    public static string Describe(RepairRules rules, double loneRepairHours)
    {
        string?[] parts =
        [
            rules.MttrHours is null
                ? $"{Bytes(rules.DeviceBytes)} a device at {Bytes(rules.BytesPerSecond)}/s"
                : "exponential repair times",
            rules.Utilization < 1 ? $"{100 * rules.Utilization:0.##}% full" : null,
            rules.MttrHours is not null ? null : rules.CriticalFirst ? "critical stripes first" : "no priority",
            rules.DetectionHours > 0 ? $"detection after {Units.Duration(rules.DetectionHours)}" : null,
            rules.Spares is { } spares
                ? $"{Words.Count(spares, "spare")}, replacement after {Units.Duration(rules.ReplacementHours)}"
                : null,
        ];
        return $"{string.Join(", ", parts.OfType<string>())}; a lone failure is mended in {Units.Duration(loneRepairHours)}";
    }

    public RepairRules Read(ParseResult parsed)
    {
        double? mttr = _mttr.Hours(parsed);
        if (mttr is not null && (parsed.GetValue(_rate) is not null || parsed.GetValue(_noPriority)))
        {
            throw new CommandException(
                ExitCode.BadUsage,
                "--mttr sets the repair time itself, so leave out --rebuild-rate and --no-priority.");
        }

        double? replacement = _replacement.Hours(parsed, mayBeZero: true);
        var rules = new RepairRules(
            _size.ReadingSize(parsed.GetValue(_size) ?? UsualSize),
            _rate.ReadingSize((parsed.GetValue(_rate) ?? UsualRate).Replace("/s", "", StringComparison.Ordinal)))
        {
            Utilization = _utilization.Reading(() => ShareOf(parsed.GetValue(_utilization) ?? "100%")),
            MttrHours = mttr,
            DetectionHours = _detection.Hours(parsed, mayBeZero: true) ?? (mttr is null ? Units.ParseHours(UsualDetection) : 0),
            Spares = parsed.GetValue(_spares) is < 0
                ? throw new CommandException(ExitCode.BadUsage, "--spares must be 0 or more.")
                : parsed.GetValue(_spares) ?? (replacement is null ? null : 0),
            ReplacementHours = replacement ?? 0,
            CriticalFirst = !parsed.GetValue(_noPriority),
        };
        Durations.Checked("The time to fill a device at --rebuild-rate", mttr ?? rules.CopyHours);
        return rules;
    }

    // A bare 0.6 could mean 60% or 0.6%.
    private static double ShareOf(string text) =>
        text.EndsWith('%') && double.TryParse(text[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double percent)
        && percent is > 0 and <= 100
            ? percent / 100
            : throw new FormatException($"'{text}' is not a share above 0% and up to 100%. Write it like 60%.");
}
