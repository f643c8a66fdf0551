using System.CommandLine;
using XorPod.Cli.Files;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Fitting;

/// <summary>The options of <c>fit</c> that describe its file.</summary>
internal sealed class LifeColumnOptions
{
    private readonly Option<string> _time = Text("--time", "COLUMN", "Each device's age at its failure, or when last seen working.");
    private readonly Option<string> _start =
        Text("--start", "COLUMN", "In place of --time: the date on which each device entered service.");
    private readonly Option<string> _end = Text("--end", "COLUMN", "With --start: the date of its failure, or when last seen working.");
    private readonly Option<string> _event =
        Text("--event", "COLUMN", "Whether it failed: 1 or 0, true or false, or a failure date that is blank for survivors.");
    private readonly Option<string> _failedWhen = Text("--failed-when", "A,B", "The values of the event column that mean a failure.");
    private readonly Option<string> _count = Text("--count", "COLUMN", "How many devices each row stands for.");
    private readonly Option<string> _covariates =
        Text("--covariates", "A,B", "Columns that the scale depends on. Write A:category or A:number to force the kind.");
    private readonly Option<string> _shapeCovariates =
        Text("--shape-covariates", "A,B", "Columns that the shape depends on, as well as the scale.");
    private readonly Option<string> _unit =
        Text("--unit", "UNIT", "The unit of time: h, d, y, or a duration such as 12h for one cycle. By default, what the file says.");
    private readonly Option<string> _asOf = Text("--as-of", "DATE", "When devices with no end date were last seen working.");

    private readonly Option<string> _dateOrder =
        new Option<string>("--date-order") { Description = "Whether 01/02/2024 has the day or the month first." }
            .AcceptOnlyFromAmong("dmy", "mdy");

    public Option[] All => [_time, _event, _count, _covariates, _shapeCovariates, _start, _end, _asOf, _dateOrder, _failedWhen, _unit];

    public LifeColumns Read(ParseResult parsed)
    {
        var columns = new LifeColumns
        {
            Time = parsed.GetValue(_time),
            Start = parsed.GetValue(_start),
            End = parsed.GetValue(_end),
            Event = parsed.GetValue(_event),
            Count = parsed.GetValue(_count),
            FailedWhen = List(parsed.GetValue(_failedWhen)),
            Covariates = CovariateColumn.Parse(List(parsed.GetValue(_covariates)), List(parsed.GetValue(_shapeCovariates))),
            Unit = parsed.GetValue(_unit) is { } unit ? UnitOf(unit) : null,
            DateOrder = parsed.GetValue(_dateOrder) switch { "dmy" => DateOrder.DayFirst, "mdy" => DateOrder.MonthFirst, _ => null },
        };
        return columns switch
        {
            { Time: not null, Start: not null } or { Time: not null, End: not null } =>
                throw Bad("Give either --time, or --start and --end."),
            { Start: null, End: not null } or { Start: not null, End: null } => throw Bad("--start and --end go together."),
            _ when parsed.GetValue(_asOf) is { } date =>
                columns with
                {
                    AsOf = DateCells.Parse(date, columns.DateOrder) ?? throw Bad($"--as-of takes a date like 2024-01-31, not '{date}'."),
                },
            _ => columns,
        };
    }

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    private static TimeUnit UnitOf(string text) => TimeUnit.Named(text)
        ?? (text is [>= '0' and <= '9', ..] && Units.ParseHours(text) is > 1e-9 and < 1e9 and double hours
            ? new TimeUnit($"units of {Units.Duration(hours)}", hours)
            : throw Bad($"'{text}' is not a unit of time. Use s, min, h, d, weeks, months, y or a duration such as 12h."));

    private static string[] List(string? text) =>
        (text ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static CommandException Bad(string message) => new(ExitCode.BadUsage, message);
}
