using System.CommandLine;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Survival;
using XorPod.Cli.Analyze;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Placement;

/// <summary>The options that give <see cref="RepairRules"/>. The defaults are the disks of the single-overlap paper.</summary>
internal sealed class RepairOptions
{
    private const string UsualSize = "6TB";
    private const string UsualRate = "50MB";
    private const string UsualDetection = "30min";

    private readonly Option<string> _size = new("--device-size") { HelpName = "SIZE", Description = $"What each device holds ({UsualSize} unless given)." };
    private readonly Option<string> _rate = new("--rebuild-rate") { HelpName = "SIZE", Description = $"What each device reads or writes in a second of a rebuild ({UsualRate} unless given)." };
    private readonly Option<string> _mttr = ConditionOptions.Duration("--mttr", "In place of --rebuild-rate: exponential repair times with this mean, as in analyze survival.");
    private readonly Option<string> _detection = ConditionOptions.Duration("--detection", $"From a failure until it is noticed ({UsualDetection} unless given; 0 with --mttr).");
    private readonly Option<int?> _spares = new("--spares") { HelpName = "N", Description = "Each enclosure's spare space, in devices (no limit unless given; 0 with --replacement)." };
    private readonly Option<string> _replacement = ConditionOptions.Duration("--replacement", "From detection until a new device is in place (0 unless given).");
    private readonly Option<bool> _noPriority = new("--no-priority") { Description = "Rebuild all stripes at one pace, and not the critical ones first." };

    public Option[] All => [_size, _rate, _mttr, _detection, _spares, _replacement, _noPriority];

    public static double? Hours(ParseResult parsed, Option<string> option, bool mayBeZero = false) => parsed.GetValue(option) is { } text
        ? ConditionOptions.Reading(option, () => Units.ParseHours(text) is var hours && hours == 0 && mayBeZero ? 0 : Durations.Checked("The time", hours))
        : null;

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
            rules.MttrHours is null ? $"{Bytes(rules.DeviceBytes)} a device at {Bytes(rules.BytesPerSecond)}/s" : "exponential repair times",
            rules.MttrHours is not null ? null : rules.CriticalFirst ? "critical stripes first" : "no priority",
            rules.DetectionHours > 0 ? $"detection after {Units.Duration(rules.DetectionHours)}" : null,
            rules.Spares is { } spares ? $"{Words.Count(spares, "spare")}, replacement after {Units.Duration(rules.ReplacementHours)}" : null,
        ];
        return $"{string.Join(", ", parts.OfType<string>())}; a lone failure is mended in {Units.Duration(loneRepairHours)}";
    }

    public RepairRules Read(ParseResult parsed)
    {
        double? mttr = Hours(parsed, _mttr);
        if (mttr is not null && (parsed.GetValue(_rate) is not null || parsed.GetValue(_noPriority)))
        {
            throw new CommandException(ExitCode.BadUsage, "--mttr sets the repair time itself, so leave out --rebuild-rate and --no-priority.");
        }

        double? replacement = Hours(parsed, _replacement, mayBeZero: true);
        var rules = new RepairRules(Size(_size, parsed.GetValue(_size) ?? UsualSize), Size(_rate, (parsed.GetValue(_rate) ?? UsualRate).Replace("/s", "", StringComparison.Ordinal)))
        {
            MttrHours = mttr,
            DetectionHours = Hours(parsed, _detection, mayBeZero: true) ?? (mttr is null ? Units.ParseHours(UsualDetection) : 0),
            Spares = parsed.GetValue(_spares) is < 0
                ? throw new CommandException(ExitCode.BadUsage, "--spares must be 0 or more.")
                : parsed.GetValue(_spares) ?? (replacement is null ? null : 0),
            ReplacementHours = replacement ?? 0,
            CriticalFirst = !parsed.GetValue(_noPriority),
        };
        Durations.Checked("The time to fill a device at --rebuild-rate", mttr ?? rules.CopyHours);
        return rules;
    }

    private static long Size(Option option, string text) =>
        ConditionOptions.Reading(option, () => Units.ParseBytes(text) is > 0 and long bytes ? bytes : throw new FormatException("The size must be above zero."));
}
