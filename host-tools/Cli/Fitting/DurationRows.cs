using XorPod.Cli.Files;

namespace XorPod.Cli.Fitting;

/// <summary>Reads rows that give their ages as durations.</summary>
internal sealed class DurationRows(Table table, LifeColumns columns, Remarks remarks)
{
    private const double LongestTime = 1e100;

    public RowAges Read()
    {
        Column marked = table[columns.Time!];
        bool[] outlived = [.. marked.Cells.Select(cell => cell is ['>', _, ..] or [_, .., '+'])];
        Column time = outlived.Contains(true) ? marked.Map(row => marked[row].TrimStart('>', '=', ' ').TrimEnd('+', ' ')) : marked;
        Column? failedBy = columns.FailedBy is null ? null : Unbounded(table[columns.FailedBy]);
        Column? entry = columns.Entry is null ? null : table[columns.Entry];

        // Ages of one device are in one unit, unless a heading says otherwise.
        Dictionary<Column, StatedUnit> units = new[] { time, failedBy, entry }.OfType<Column>().Distinct()
            .ToDictionary(column => column, column => StatedUnit.Of(column, columns.Choices.Unit, remarks));
        StatedUnit common = units.Values.FirstOrDefault(unit => unit.Unit is not null) ?? units[time];
        double[] Ages(Column column, bool mayBeBlank) =>
            AgesOf(column, units[column].Unit is null ? common : units[column], common.Unit, mayBeBlank);

        double[] times = Ages(time, mayBeBlank: columns.Id is not null || failedBy is not null);
        double[]? ends = failedBy is null ? null : Ages(failedBy, mayBeBlank: true);
        bool[] failed = Flags(ends, outlived);
        int clash = Enumerable.Range(0, times.Length).FirstOrDefault(row => outlived[row] && failed[row] && ends is null, -1);
        if (clash >= 0)
        {
            throw marked.Bad(clash, $"marks a survivor, but '{columns.Event}' says that it failed. For an interval, use --failed-by.");
        }

        remarks.Understood(common.Unit is null
            ? $"The file names no unit of time, so its ages are taken as {common}. Give --unit for another."
            : $"Ages are read as {common}.");
        return new RowAges(times, failed, common.Unit) { FailedBy = ends, Entries = entry is null ? null : Ages(entry, mayBeBlank: true) };
    }

    /// <summary>Statistics programs end a survivor's interval at infinity.</summary>
    private static Column Unbounded(Column column) =>
        column.Map(row => column[row].TrimStart('+').ToLowerInvariant() is "inf" or "infinity" or "∞" or "*" ? "" : column[row]);

    private static double[] AgesOf(Column column, StatedUnit stated, TimeUnit? unit, bool mayBeBlank)
    {
        double ratio = (stated.Unit?.Hours ?? 1) / (unit?.Hours ?? 1);
        double[] ages = (mayBeBlank ? column.Map(row => column.IsBlank(row) ? "0" : column[row]) : column).Durations(stated);
        for (int row = 0; row < ages.Length; row++)
        {
            if (ages[row] is > LongestTime or > 0 and < 1 / LongestTime)
            {
                throw column.Bad(row, "is outside the range of 1e-100 to 1e100.");
            }

            ages[row] = mayBeBlank && column.IsBlank(row) ? double.NaN : ages[row] * ratio;
        }

        return ages;
    }

    private bool[] Flags(double[]? failedBy, bool[] outlived)
    {
        if (columns.Event is not null)
        {
            return EventCells.Read(table[columns.Event], columns.Choices.FailedWhen, remarks);
        }

        if (failedBy is not null)
        {
            return Array.ConvertAll(failedBy, age => !double.IsNaN(age));
        }

        if (outlived.Contains(true))
        {
            remarks.Understood("An age marked with + or > is a survivor's, and every other is a failure.");
        }
        else if (columns.Id is not null)
        {
            throw new FormatException("Snapshots need --event, to say in which of them a device failed.");
        }
        else
        {
            remarks.Warn("There is no --event, so every row counts as a failure.");
        }

        return Array.ConvertAll(outlived, survived => !survived);
    }
}
