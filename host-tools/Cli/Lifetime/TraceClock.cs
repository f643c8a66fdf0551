using System.Globalization;
using System.Text.RegularExpressions;
using XorPod.Cli.Files;

namespace XorPod.Cli.Lifetime;

/// <summary>When each row of a trace happened, in hours since its start.</summary>
/// <param name="Start">The earliest date, if the clock is a calendar.</param>
internal sealed partial record TraceClock(Column Column, double[] Hours, DateTime? Start, StatedUnit Unit)
{
    /// <summary>A date alone says no more than this, and a time zone may shift it.</summary>
    private const double SlackHours = 48;

    private static readonly Vocabulary Calendars = new("datetime when datum eventdate");
    private static readonly Vocabulary Times = new("time timeofday timeutc localtime failuretime eventtime uhrzeit");

    public static TraceClock Read(Table table, TraceColumns columns, TableChoices choices, Remarks remarks)
    {
        Column[] candidates = columns.Of(TraceRole.Time);
        Column? timeOfDay = candidates.Append(table.Find("time")).FirstOrDefault(column => column is not null && IsTimeOfDay(column));
        Column[] clocks = [.. candidates.Where(column => !IsTimeOfDay(column))];
        timeOfDay = timeOfDay is not null && Times.Is(timeOfDay.Heading) ? timeOfDay : null;
        if (clocks.Length == 0)
        {
            throw new FormatException(
                $"{table.Path} has no column 'hours', 'days', 'time' or 'date'. Name one with --columns time=COLUMN. {table.ColumnList}");
        }

        // A later column may prove the order of day and month.
        TableChoices settled = choices with { DateOrder = choices.DateOrder ?? DateCells.OrderOf(table.Named.Concat(table.Others)) };
        if (HoldsDates(clocks[0]))
        {
            DoubtOtherDates(clocks, remarks);
            return OfDates(clocks[0], timeOfDay, settled.DateOrder);
        }

        TraceClock counted = OfDurations(clocks[0], choices.Unit, remarks);

        // Other dates, such as that of installing the device, are no rival to the clock.
        Column? dates = clocks.FirstOrDefault(column => HoldsDates(column)
            && (columns.IsCertain(TraceRole.Time, column) || EventCells.Failed.IsIn(column.Heading) || Calendars.Is(column.Heading)));
        return dates is null ? counted : Between(counted, dates, timeOfDay, settled.DateOrder, remarks);
    }

    /// <summary>Another column's times by this clock, with null for a blank cell.</summary>
    public double?[] HoursOf(Column other, DateOrder? order)
    {
        if (Start is { } start)
        {
            return Array.ConvertAll(other.Dates(order ?? DateCells.OrderOf(Column, other)), date => (date - start)?.TotalHours);
        }

        return SpansOf(other, StatedUnit.In(other.Heading) is { Unit: not null } own ? own : Unit);
    }

    public static double?[] SpansOf(Column column, StatedUnit unit) =>
        [.. column.Map(row => column.IsBlank(row) ? "0" : column[row]).Durations(unit)
            .Select((duration, row) => column.IsBlank(row) ? (double?)null : duration * (unit.Unit?.Hours ?? 1))];

    private static bool HoldsDates(Column column) =>
        DateCells.IsWrittenDate(column[0]) || (TraceColumns.SpeaksOfDates(column) && StatedUnit.In(column.Heading).Unit != TimeUnit.Hour);

    private static bool IsTimeOfDay(Column column) => TimeOfDay().IsMatch(Column.Plain(column[0]));

    private static void DoubtOtherDates(Column[] clocks, Remarks remarks)
    {
        if (clocks.Skip(1)
            .FirstOrDefault(other => DateCells.IsWrittenDate(other[0]) && !other.Cells.SequenceEqual(clocks[0].Cells)) is { } rival)
        {
            remarks.Warn($"'{Column.Shorten(clocks[0].Heading)}' is read as the clock, but '{Column.Shorten(rival.Heading)}' holds dates "
                + "too. Settle it with --columns time=COLUMN.");
        }
    }

    private static TraceClock OfDates(Column column, Column? timeOfDay, DateOrder? order)
    {
        DateTime[] dates = [.. column.Dates(order).Select((date, row) => date ?? throw column.Bad(row, "is not a date."))];
        for (int row = 0; timeOfDay is not null && row < dates.Length; row++)
        {
            dates[row] = TimeOnly.TryParse(Column.Plain(timeOfDay[row]), CultureInfo.InvariantCulture, out TimeOnly time)
                ? dates[row].Date + time.ToTimeSpan()
                : throw timeOfDay.Bad(row, "is not a time of day. Write it like 14:30.");
        }

        DateTime first = dates.Min();
        return new TraceClock(column, Array.ConvertAll(dates, date => (date - first).TotalHours), first, new StatedUnit(TimeUnit.Hour));
    }

    private static TraceClock OfDurations(Column column, TimeUnit? given, Remarks remarks)
    {
        var unit = StatedUnit.Of(column, given, remarks);
        if (unit.Unit is null)
        {
            remarks.Warn($"'{Column.Shorten(column.Heading)}' names no unit, so it is read as hours. Give --unit for another.");
        }

        double[] hours = Array.ConvertAll(column.Durations(unit), duration => duration * (unit.Unit?.Hours ?? 1));
        int late = Array.FindIndex(hours, value => value > LifetimeCommand.LongestMissionHours);
        return late < 0
            ? new TraceClock(column, hours, Start: null, unit)
            : throw column.Bad(late, "is later than the longest mission, 1,000 years. For Unix times, call the column 'timestamp'.");
    }

    /// <summary>Hours beside dates may be the same clock, or each device's own age. If they run backwards, they are no clock.</summary>
    private static TraceClock Between(TraceClock counted, Column dates, Column? timeOfDay, DateOrder? order, Remarks remarks)
    {
        (string hoursName, string datesName) = (Column.Shorten(counted.Column.Heading), Column.Shorten(dates.Heading));
        TraceClock calendar;
        try
        {
            calendar = OfDates(dates, timeOfDay, order);
        }
        catch (FormatException)
        {
            remarks.Warn($"'{hoursName}' is read as the clock, and '{datesName}' cannot be read. Settle it with --columns time=COLUMN.");
            return counted;
        }

        double[] offsets = [.. counted.Hours.Zip(calendar.Hours, (hours, elapsed) => hours - elapsed)];
        if (offsets.Max() - offsets.Min() <= SlackHours)
        {
            return counted;
        }

        (double[] days, double[] inOrder) = ([.. calendar.Hours], [.. counted.Hours]);
        Array.Sort(days, inOrder);
        bool runsBackwards = Enumerable.Range(1, days.Length - 1)
            .Any(index => days[index] > days[index - 1] + SlackHours && inOrder[index] < inOrder[index - 1]);
        remarks.Warn($"'{hoursName}' and '{datesName}' disagree, and '{(runsBackwards ? datesName : hoursName)}' is read as the clock. "
            + $"Settle it with --columns time='{datesName}' or --columns time='{hoursName}'.");
        return runsBackwards ? calendar : counted;
    }

    [GeneratedRegex(@"^[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)? ?([AP]M)?$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeOfDay();
}
