using System.Globalization;
using System.Text.RegularExpressions;

namespace XorPod.Cli.Files;

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>Reads a column as instants in UTC. A time without an offset is taken as UTC.</summary>
internal static partial class DateCells
{
    /// <summary>The order of day and month that some date in the columns proves, such as 31/01/2024; null if none does.</summary>
    public static DateOrder? OrderOf(params IEnumerable<Column> columns)
    {
        foreach (Column column in columns)
        {
            for (int row = 0; row < column.Count; row++)
            {
                if (YearLast().Match(column[row]) is { Success: true } date && (Part(date, "first") > 12 || Part(date, "second") > 12))
                {
                    return Part(date, "first") > 12 ? DateOrder.DayFirst : DateOrder.MonthFirst;
                }
            }
        }

        return null;
    }

    /// <summary>The dates of a column, with null for each blank cell.</summary>
    public static DateTime?[] Dates(this Column column, DateOrder? order)
    {
        var known = new Dictionary<string, DateTime>();
        var dates = new DateTime?[column.Count];
        for (int row = 0; row < dates.Length; row++)
        {
            if (column.IsBlank(row))
            {
                continue;
            }

            if (!known.TryGetValue(column[row], out DateTime date))
            {
                known[column[row]] = date = Parse(column[row], order) ?? throw column.Bad(row, order is null && LooksLikeDate(column[row])
                    ? "may have the day or the month first. Write the dates like 2024-01-31, or give --date-order."
                    : "is not a date. Write it like 2024-01-31.");
            }

            dates[row] = date;
        }

        return dates;
    }

    public static bool LooksLikeDate(string cell) => (Parse(cell, DateOrder.DayFirst) ?? Parse(cell, DateOrder.MonthFirst)) is not null;

    /// <summary>Whether a cell is a date that no number could be mistaken for.</summary>
    public static bool IsWrittenDate(string cell) => !NumberCells.LooksLikeNumber(cell) && LooksLikeDate(cell);

    public static DateTime? Parse(string cell, DateOrder? order)
    {
        string text = Column.Plain(cell);
        if (double.TryParse(text.Replace(',', '.'), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double number))
        {
            return FromNumber(number);
        }

        if (YearLast().Match(text) is { Success: true } date)
        {
            (int first, int second) = (Part(date, "first"), Part(date, "second"));
            order ??= date.Groups["mark"].Value == "." || first == second || first > 12 ? DateOrder.DayFirst
                : second > 12 ? DateOrder.MonthFirst
                : null;
            int year = CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(Part(date, "year"));
            (int month, int day) = order == DateOrder.DayFirst ? (second, first) : (first, second);
            return order is null ? null : FromText($"{year:0000}-{month:00}-{day:00}{text[date.Length..]}");
        }

        // The framework's parser would complete "3/4" or "12:30" from today's date.
        return WholeDate().IsMatch(text) ? FromText(text.Replace(" UTC", "Z", StringComparison.Ordinal)) : null;
    }

    /// <summary>
    /// A spreadsheet's serial day, 20240131, or Unix time in seconds or milliseconds: their plausible ranges do not meet.
    /// </summary>
    private static DateTime? FromNumber(double number) => number switch
    {
        >= 20_000 and < 80_000 => DateTime.FromOADate(number),
        >= 1900_00_00 and < 2200_00_00 => FromText(number.ToString("0000-00-00", CultureInfo.InvariantCulture)),
        >= 1e8 and < 1e10 => DateTime.UnixEpoch.AddSeconds(number),
        >= 1e11 and < 1e13 => DateTime.UnixEpoch.AddMilliseconds(number),
        _ => null,
    };

    private static DateTime? FromText(string text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset instant)
            ? instant.UtcDateTime
            : null;

    private static int Part(Match date, string name) => int.Parse(date.Groups[name].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(?<first>[0-9]{1,2})(?<mark>[-./])(?<second>[0-9]{1,2})\k<mark>(?<year>[0-9]{4}|[0-9]{2})(?![0-9])")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"^[0-9]{4}[-./][0-9]{1,2}[-./][0-9]|[0-9][- ][A-Za-z]{3,9}[- ,]+[0-9]{2}|[A-Za-z]{3} [0-9]{1,2},? [0-9]{4}")]
    private static partial Regex WholeDate();
}
