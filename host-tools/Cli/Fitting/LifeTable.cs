using XorPod.Analysis.Fitting;
using XorPod.Cli.Files;

namespace XorPod.Cli.Fitting;

/// <summary>Turns a table of durations, or of pairs of dates, into lives.</summary>
internal sealed class LifeTable(Table table, LifeColumns columns, Action<string> note)
{
    private const double LongestTime = 1e100;

    /// <summary>Stands in for a unit of time until the user says how long a cycle takes.</summary>
    public static TimeUnit Cycle { get; } = new("cycles", 1);

    /// <summary>The unit is null if neither the file nor the user states one.</summary>
    public (LifeData Data, TimeUnit? Unit) Read()
    {
        TimeUnit? unit = columns.Unit ?? (columns.Time is null ? TimeUnit.Day : UnitOf(table[columns.Time]));
        (double[] times, bool[] failed) = columns.Time is null
            ? FromDates(unit!)
            : FromDurations(table[columns.Time], unit ?? TimeUnit.Hour);
        double[] counts = columns.Count is null ? [.. times.Select(_ => 1.0)] : table[columns.Count].WholeNumbers();
        var data = new LifeData(times, failed, counts)
        {
            Covariates = [.. columns.Covariates.Select(covariate => covariate.Read(table[covariate.Name], note))],
            HoursPerUnit = unit?.Hours ?? 1,
        };
        return (WithoutZeros(data), unit);
    }

    private static TimeUnit? UnitOf(Column time) =>
        TimeUnit.Of(time) ?? (time.Heading.Contains("cycle", StringComparison.OrdinalIgnoreCase) ? Cycle : null);

    private (double[] Times, bool[] Failed) FromDurations(Column time, TimeUnit unit)
    {
        double[] times = time.Durations(unit);
        int absurd = Array.FindIndex(times, value => value is > LongestTime or > 0 and < 1 / LongestTime);
        if (absurd >= 0)
        {
            throw time.Bad(absurd, "is outside the range of 1e-100 to 1e100.");
        }

        if (columns.Event is null)
        {
            note("There is no --event, so every row counts as a failure.");
        }

        return (times, Flags() ?? [.. times.Select(_ => true)]);
    }

    private bool[]? Flags() => columns.Event is null ? null : EventCells.Read(table[columns.Event], columns.FailedWhen, note);

    private (double[] Times, bool[] Failed) FromDates(TimeUnit unit)
    {
        (Column start, Column end) = (table[columns.Start!], table[columns.End!]);
        Column? failure = columns.Event is null ? end : DatesOfFailure(table[columns.Event]);
        DateOrder? order = columns.DateOrder ?? DateCells.OrderOf(start, end, failure ?? end);
        (DateTime?[] starts, DateTime?[] ends, DateTime?[]? failures) = (start.Dates(order), end.Dates(order), failure?.Dates(order));
        bool[] failed = failures is null ? Flags()! : Array.ConvertAll(failures, date => date is not null);
        if (columns.Event is null)
        {
            note($"There is no --event, so every date in '{end.Heading}' counts as a failure.");
        }
        else if (failures is not null && !failed.Contains(true))
        {
            note($"'{failure!.Heading}' is empty, which is read as no device having failed.");
        }

        DateTime? asOf = columns.AsOf;
        var times = new double[starts.Length];
        for (int row = 0; row < times.Length; row++)
        {
            DateTime first = starts[row] ?? throw start.Bad(row, "is not a date.");
            if ((failures?[row] ?? ends[row]) is not { } last)
            {
                if (failed[row])
                {
                    throw end.Bad(row, "gives no date for a device that failed.");
                }

                asOf ??= LatestOf([.. starts, .. ends, .. failures ?? []]);
                last = asOf.Value;
            }

            times[row] = last >= first
                ? (last - first).TotalHours / unit.Hours
                : throw start.Bad(row, $"is after the device's failure or end, {last:yyyy-MM-dd}.");
        }

        if (failures?.Where((date, row) => date < ends[row]).Count() is > 0 and int seenLater)
        {
            note($"Devices still seen after their failure date: {seenLater}. Their lives end at the failure.");
        }

        return (times, failed);
    }

    /// <summary>Null if the column says only whether each device failed.</summary>
    private Column? DatesOfFailure(Column events) => columns.FailedWhen.Count == 0 && EventCells.HoldsDates(events) ? events : null;

    private DateTime LatestOf(DateTime?[] dates)
    {
        DateTime latest = dates.Max()!.Value;
        note($"Devices with no end date count as working until {latest:yyyy-MM-dd}, the file's last date. Give --as-of for another.");
        return latest;
    }

    /// <summary>
    /// A Weibull life is never zero. A failure at zero came before the clock's first tick; a survivor at zero tells nothing.
    /// </summary>
    private LifeData WithoutZeros(LifeData data)
    {
        double tick = data.Times.Where((time, row) => time > 0 && data.Counts[row] > 0).DefaultIfEmpty().Min();
        if (tick == 0)
        {
            throw new FormatException($"{table.Path} holds no device with a life longer than zero.");
        }

        LifeData atZero = data.Where(row => data.Times[row] == 0);
        if (atZero.Failures > 0)
        {
            note($"Failures at time zero: {atZero.Failures}. They are placed at {tick / 2:G4}, half the shortest life in the file.");
        }

        if (atZero.Counts.Sum() - atZero.Failures is > 0 and double survivors)
        {
            note($"Survivors with no time in service: {survivors}. They are left out.");
        }

        LifeData kept = data.Where(row => data.Counts[row] > 0 && (data.Times[row] > 0 || data.Failed[row]));
        return kept with { Times = Array.ConvertAll(kept.Times, time => time > 0 ? time : tick / 2) };
    }
}
