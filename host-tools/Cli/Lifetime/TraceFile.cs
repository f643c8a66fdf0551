using System.Globalization;
using System.Text;
using XorPod.Analysis.Lifetime;
using XorPod.Analysis.Repairs;
using XorPod.Cli.Files;

namespace XorPod.Cli.Lifetime;

/// <summary>Failures in a table, one to a row. A row that is no failure only marks that the trace lasted so long.</summary>
/// <param name="Numbers">What the file calls each trace.</param>
/// <param name="LatestHours">The latest time in the file.</param>
internal sealed record TraceFile(FailureTrace Trace, IReadOnlyList<int> Numbers, int Enclosures, double LatestHours)
{
    /// <param name="enclosures">Null to take their number from the file.</param>
    public static TraceFile Read(string path, TraceChoices choices, int devices, int? enclosures, Remarks remarks)
    {
        Table table = TableFile.Read(path, TraceColumns.QueryFor(choices), remarks);
        if (table.RowCount == 0)
        {
            throw new FormatException($"{path} has no column 'hours', 'days', 'time' or 'date' with rows below it. {table.ColumnList}");
        }

        var columns = new TraceColumns(table, choices);
        var clock = TraceClock.Read(table, columns, choices.Table, remarks);

        // Of a slot's number and a device's name, the number says more.
        Column device = columns.Of(TraceRole.Device).OrderBy(column => !NumberCells.LooksLikeNumber(column[0])).FirstOrDefault()
            ?? throw new FormatException($"{path} has no column 'device'. Name one with --columns device=COLUMN. {table.ColumnList}");
        var placer = new TracePlaces(columns, choices, devices, remarks);
        (int Enclosure, int Device)[] places = placer.Read(device, enclosures);
        remarks.Understood($"{path}: {table.RowCount:N0} rows, with time '{Column.Shorten(clock.Column.Heading)}' "
            + $"({(clock.Start is { } start ? $"dates from {start:yyyy-MM-dd HH:mm}" : clock.Unit)}), "
            + $"device '{Column.Shorten(device.Heading)}'"
            + (placer.Enclosure is null ? "." : $", enclosure '{Column.Shorten(placer.Enclosure.Heading)}'."));
        TraceEvent[] events = TraceEvents.Read(columns, table.RowCount, choices.Table, remarks);
        RecordedRepair?[] repairs = TraceRepairs.OfColumns(columns, clock, choices.Table, remarks);

        // Numbers and not names, since a name with a slip in it would pass as a trace of its own.
        double[]? traces = table.Find(TraceColumns.TraceHeading)?.WholeNumbers();
        var numbers = new Dictionary<int, int>();
        var rows = new TraceRow[table.RowCount];
        for (int row = 0; row < rows.Length; row++)
        {
            int name = (int)(traces?[row] ?? 0);
            numbers.TryAdd(name, numbers.Count);
            rows[row] = new TraceRow(numbers[name], places[row].Enclosure, places[row].Device, clock.Hours[row], repairs[row]);
        }

        return new TraceFile(
            new FailureTrace(numbers.Count, TraceRepairs.Failures(rows, events, remarks)),
            [.. numbers.OrderBy(number => number.Value).Select(number => number.Key)],
            enclosures ?? places.Max(place => place.Enclosure) + 1,
            clock.Hours.Max());
    }

    public static string ToCsv(FailureTrace trace, double missionHours)
    {
        var text = new StringBuilder("trace,enclosure,device,hours,failed\r\n");
        for (int number = 0, next = 0; number < trace.Traces; number++)
        {
            for (; next < trace.Rows.Length && trace.Rows[next].Trace == number; next++)
            {
                TraceRow row = trace.Rows[next];
                text.Append(CultureInfo.InvariantCulture, $"{number},{row.Enclosure},{row.Device},{row.Hours:0.000000},1\r\n");
            }

            text.Append(CultureInfo.InvariantCulture, $"{number},0,0,{missionHours:0.000000},0\r\n");
        }

        return text.ToString();
    }
}
