using XorPod.Cli.Files;

namespace XorPod.Cli.Fitting;

/// <summary>Reads rows that give their ages as dates.</summary>
internal sealed class DateRows(Table table, LifeColumns columns, Remarks remarks)
{
    private readonly TimeUnit _unit = columns.Choices.Unit ?? TimeUnit.Day;
    private readonly DateOrder? _order = columns.Choices.DateOrder ?? DateCells.OrderOf(
        new[] { columns.Time, columns.Start, columns.End, columns.Event, columns.Entry, columns.FailedBy }
            .OfType<string>()
            .Select(name => table[name]));

    /// <summary>Snapshots that give only their day: a device's age counts from its first.</summary>
    public RowAges ReadSnapshots()
    {
        (Column day, Column id) = (table[columns.Time!], table[columns.Id!]);
        if (columns.Event is null || columns.Entry is not null)
        {
            throw new FormatException("Snapshots with dates for --time need --event, and take no --entry.");
        }

        DateTime[] dates = [.. day.Dates(_order).Select((date, row) => date ?? throw day.Bad(row, "is not a date."))];
        Dictionary<string, DateTime> firsts = dates.Index()
            .AggregateBy(row => id[row.Index], DateTime.MaxValue, (first, row) => row.Item < first ? row.Item : first)
            .ToDictionary();
        if (!columns.FromNew)
        {
            remarks.Warn($"'{Column.Shorten(day.Heading)}' holds dates, so each device counts as new in its first snapshot. "
                + "If that is so, add --from-new. If not, give a column of ages for --time, such as the power-on hours.");
        }

        return new RowAges([.. dates.Select((date, row) => Age(firsts[id[row]], date))], Flags(), _unit);
    }

    public RowAges Read()
    {
        (Column start, Column end) = (table[columns.Start!], table[columns.End!]);
        (DateTime?[] starts, DateTime?[] ends) = (start.Dates(_order), end.Dates(_order));
        DateTime?[]? foundBad = columns.FailedBy is null ? null : table[columns.FailedBy].Dates(_order);
        DateTime?[]? failures = DatesOfFailure(ends);
        bool[] failed = failures is null && columns.Event is not null
            ? Flags()
            : Array.ConvertAll(failures ?? foundBad!, date => date is not null);
        DateTime? asOf = columns.AsOf;
        var times = new double[starts.Length];
        for (int row = 0; row < times.Length; row++)
        {
            DateTime first = starts[row] ?? throw start.Bad(row, "is not a date.");
            if ((failures?[row] ?? ends[row] ?? (foundBad?[row] is null ? null : first)) is not { } last)
            {
                if (failed[row])
                {
                    throw end.Bad(row, "gives no date for a device that failed.");
                }

                asOf ??= LatestOf([.. starts, .. ends, .. failures ?? [], .. foundBad ?? []]);
                last = asOf.Value;
            }

            times[row] = last >= first
                ? Age(first, last)
                : throw start.Bad(row, $"is after the device's failure or end, {last:yyyy-MM-dd}.");
        }

        if (failures?.Where((date, row) => date < ends[row]).Count() is > 0 and int seenLater)
        {
            remarks.Note($"Devices still seen after their failure date: {seenLater}. Their lives end at the failure.");
        }

        double[]? Ages(DateTime?[]? dates) =>
            dates?.Select((date, row) => date is { } known ? Math.Max(0, Age(starts[row]!.Value, known)) : double.NaN).ToArray();
        remarks.Understood($"Ages are the {_unit.Name} from one date to the other.");
        return new RowAges(times, failed, _unit)
        {
            FailedBy = Ages(foundBad),
            Entries = Ages(columns.Entry is null ? null : table[columns.Entry].Dates(_order)),
        };
    }

    private double Age(DateTime from, DateTime until) => (until - from).TotalHours / _unit.Hours;

    private bool[] Flags() => EventCells.Read(table[columns.Event!], columns.Choices.FailedWhen, remarks);

    /// <summary>Null if the file says only whether each device failed, or by when.</summary>
    private DateTime?[]? DatesOfFailure(DateTime?[] ends)
    {
        if (columns is { Event: null, FailedBy: null })
        {
            remarks.Warn($"There is no --event, so every date in '{table[columns.End!].Heading}' counts as a failure.");
            return ends;
        }

        if (columns.Event is null || columns.Choices.FailedWhen.Count > 0 || !EventCells.HoldsDates(table[columns.Event]))
        {
            return null;
        }

        DateTime?[] dates = table[columns.Event].Dates(_order);
        if (dates.All(date => date is null))
        {
            remarks.Warn($"'{table[columns.Event].Heading}' is empty, which is read as no device having failed.");
        }

        return dates;
    }

    private DateTime LatestOf(DateTime?[] dates)
    {
        DateTime latest = dates.Max()!.Value;
        remarks.Warn(
            $"Devices with no end date count as working until {latest:yyyy-MM-dd}, the file's last date. Give --as-of for another.");
        return latest;
    }
}
