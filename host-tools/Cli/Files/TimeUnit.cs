using XorPod.Cli.Shell;

namespace XorPod.Cli.Files;

/// <summary>The unit of a column of durations.</summary>
internal sealed record TimeUnit(string Name, double Hours)
{
    public static TimeUnit Hour { get; } = new("hours", 1);

    public static TimeUnit Day { get; } = new("days", 24);

    /// <summary>Stands in for a unit of time until the user says how long a cycle takes.</summary>
    public static TimeUnit Cycle { get; } = new("cycles", 1);

    public static TimeUnit? Named(string word) => word.Trim(' ', '(', ')', '[', ']', '.').ToLowerInvariant() switch
    {
        "ms" or "msec" or "milliseconds" => new("milliseconds", 1e-3 / 3600),
        "s" or "sec" or "secs" or "second" or "seconds" or "sekunden" => new("seconds", 1.0 / 3600),
        "min" or "mins" or "minute" or "minutes" or "minuten" => new("minutes", 1.0 / 60),
        "h" or "hr" or "hrs" or "hour" or "hours" or "poh" or "stunden" or "betriebsstunden" or "heures" or "horas" => Hour,
        "d" or "day" or "days" or "tage" or "jours" or "días" => Day,
        "wk" or "wks" or "week" or "weeks" or "wochen" => new("weeks", 7 * 24),
        "mo" or "mos" or "month" or "months" or "monate" or "mois" => new("months", Units.HoursPerYear / 12),
        "y" or "yr" or "yrs" or "year" or "years" or "jahre" or "années" or "años" => new("years", Units.HoursPerYear),
        _ => null,
    };

    /// <summary>The value of a <c>--unit</c> option.</summary>
    public static TimeUnit Parse(string text) => Named(text)
        ?? (text is [>= '0' and <= '9', ..] && Units.ParseHours(text) is > 1e-9 and < 1e9 and double hours
            ? new TimeUnit($"units of {Units.Duration(hours)}", hours)
            : throw new FormatException($"'{text}' is not a unit of time. Use s, min, h, d, weeks, months, y or a duration such as 12h."));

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
}
