using System.Globalization;
using System.Text;
using XorPod.Analysis.Lifetime;
using XorPod.Cli.Files;
using XorPod.Cli.Fitting;

namespace XorPod.Cli.Lifetime;

/// <summary>Failures in a CSV file, one to a row. A row that is no failure only marks that the trace lasted so long.</summary>
/// <param name="Numbers">What the file calls each trace.</param>
/// <param name="LatestHours">The latest time in the file.</param>
internal sealed record TraceFile(FailureTrace Trace, IReadOnlyList<int> Numbers, int Enclosures, double LatestHours)
{
    private static readonly string[] DeviceHeadings = ["device", "socket", "slot", "disk"];
    private static readonly string[] DateHeadings = ["date", "timestamp"];
    private static readonly string[] TimeHeadings = ["hours", "days", "time", .. DateHeadings];
    private static readonly string[] EventHeadings = ["failed", "failure"];

    /// <param name="enclosures">Null to take their number from the file.</param>
    public static TraceFile Read(string path, int devices, int? enclosures, Action<string> note)
    {
        Table table = CsvFile.Read(path, [.. DeviceHeadings, .. TimeHeadings, .. EventHeadings, "enclosure", "trace"], note);
        Column? FirstOf(string[] headings) => headings.Select(table.Find).FirstOrDefault(column => column is not null);
        Column time = FirstOf(TimeHeadings)
            ?? throw new FormatException($"{path} has no column 'hours', 'days', 'time' or 'date'. {table.ColumnList}");
        (int Enclosure, int Device)[] places =
            DeviceColumns.Read(FirstOf(DeviceHeadings) ?? table["device"], table.Find("enclosure"), devices, enclosures);
        double[] hours = HoursOf(time, isDates: time == FirstOf(DateHeadings), note);
        bool[]? failed = FirstOf(EventHeadings) is { } events ? EventCells.Read(events, [], note) : null;

        // Numbers and not names, since a name with a slip in it would pass as a trace of its own.
        double[]? traces = table.Find("trace")?.WholeNumbers();
        var numbers = new Dictionary<int, int>();
        var rows = new List<TraceRow>(hours.Length);
        for (int row = 0; row < hours.Length; row++)
        {
            int name = (int)(traces?[row] ?? 0);
            numbers.TryAdd(name, numbers.Count);
            if (failed?[row] ?? true)
            {
                rows.Add(new TraceRow(numbers[name], places[row].Enclosure, places[row].Device, hours[row]));
            }
        }

        return new TraceFile(
            new FailureTrace(numbers.Count, [.. rows]),
            [.. numbers.OrderBy(number => number.Value).Select(number => number.Key)],
            enclosures ?? places.Max(place => place.Enclosure) + 1,
            hours.Max());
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

    private static double[] HoursOf(Column time, bool isDates, Action<string> note)
    {
        if (isDates || (!NumberCells.LooksLikeNumber(time[0]) && DateCells.LooksLikeDate(time[0])))
        {
            DateTime[] dates = [.. time.Dates(DateCells.OrderOf(time))
                .Select((date, row) => date ?? throw time.Bad(row, "is not a date."))];
            DateTime first = dates.Min();
            return Array.ConvertAll(dates, date => (date - first).TotalHours);
        }

        TimeUnit? unit = TimeUnit.Of(time);
        if (unit is null)
        {
            note($"'{Column.Shorten(time.Heading)}' names no unit, so it is read as hours. Head it like 'time (s)' for another.");
        }

        double unitHours = (unit ??= TimeUnit.Hour).Hours;
        double[] hours = Array.ConvertAll(time.Durations(unit), duration => duration * unitHours);
        int late = Array.FindIndex(hours, value => value > LifetimeCommand.LongestMissionHours);
        return late < 0
            ? hours
            : throw time.Bad(late, "is later than the longest mission, 1,000 years. For Unix times, call the column 'timestamp'.");
    }
}
