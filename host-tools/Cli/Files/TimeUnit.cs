using System.Text.RegularExpressions;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Files;

/// <summary>The unit of a column of durations.</summary>
internal sealed partial record TimeUnit(string Name, double Hours)
{
    public static TimeUnit Hour { get; } = new("hours", 1);

    public static TimeUnit Day { get; } = new("days", 24);

    public static TimeUnit? Named(string word) => word.Trim(' ', '(', ')', '[', ']', '.').ToLowerInvariant() switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => new("seconds", 1.0 / 3600),
        "min" or "mins" or "minute" or "minutes" => new("minutes", 1.0 / 60),
        "h" or "hr" or "hrs" or "hour" or "hours" => Hour,
        "d" or "day" or "days" => Day,
        "wk" or "week" or "weeks" => new("weeks", 7 * 24),
        "month" or "months" => new("months", Units.HoursPerYear / 12),
        "y" or "yr" or "yrs" or "year" or "years" => new("years", Units.HoursPerYear),
        _ => null,
    };

    /// <summary>
    /// The unit that a column states: in a row of units, as the last such word of its heading, or beside its first value.
    /// </summary>
    public static TimeUnit? Of(Column column) =>
        Named(column.UnitCell ?? "")
        ?? Word().Matches(column.Heading)
            .Where(word => word.Index > 0 || word.Length > 3)
            .Select(word => Named(word.Value))
            .LastOrDefault(unit => unit is not null)
        ?? Split(column[0]).Unit;

    /// <summary>Separates "12.5 h" into its number and its unit.</summary>
    public static (string Number, TimeUnit? Unit) Split(string cell)
    {
        int end = cell.Length;
        while (end > 0 && char.IsAsciiLetter(cell[end - 1]))
        {
            end--;
        }

        return end < cell.Length && Named(cell[end..]) is { } unit ? (cell[..end].TrimEnd(), unit) : (cell, null);
    }

    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+")]
    private static partial Regex Word();
}
