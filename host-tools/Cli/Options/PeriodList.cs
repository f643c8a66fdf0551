using XorPod.Analysis.Survival;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Options;

/// <summary>A list of the form VALUE:DURATION,...,VALUE. A last value with no duration lasts for ever.</summary>
internal static class PeriodList
{
    private const int MaxPeriods = 24;

    public static (string Value, double Hours)[] Parse(string text, string example)
    {
        string[] entries = text.Split(',', StringSplitOptions.TrimEntries);
        if (entries.Length > MaxPeriods)
        {
            throw new FormatException($"The limit is {MaxPeriods} periods, and this has {entries.Length}.");
        }

        return [.. entries.Select((entry, index) => entry.Split(':') switch
        {
            [{ Length: > 0 } value, var duration] => (value, Durations.Checked("A period", Units.ParseHours(duration))),
            [{ Length: > 0 } value] when index == entries.Length - 1 => (value, double.PositiveInfinity),
            _ => throw new FormatException($"'{text}' is not a list of periods. Write it like {example}."),
        })];
    }
}
