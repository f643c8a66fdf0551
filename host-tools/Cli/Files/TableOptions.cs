using System.CommandLine;

namespace XorPod.Cli.Files;

/// <summary>The user's answers to the doubts that any table can raise.</summary>
/// <param name="FailedWhen">The values of the event column that mean a failure; empty to recognise the usual ones.</param>
internal sealed record TableChoices(IReadOnlyList<string> FailedWhen, TimeUnit? Unit, DateOrder? DateOrder, string? Sheet);

/// <summary>The options that give <see cref="TableChoices"/>.</summary>
internal sealed class TableOptions
{
    private readonly Option<string> _failedWhen = Text("--failed-when", "A,B", "The values of the event column that mean a failure.");
    private readonly Option<string> _unit =
        Text("--unit", "UNIT", "The file's unit of time: h, d, y, or a duration such as 12h for one cycle. By default, what it says.");
    private readonly Option<string> _sheet = Text("--sheet", "NAME", "The sheet of a workbook. By default, the one with the columns.");

    private readonly Option<string> _dateOrder =
        new Option<string>("--date-order") { Description = "Whether 01/02/2024 has the day or the month first." }
            .AcceptOnlyFromAmong("dmy", "mdy");

    public Option[] All => [_dateOrder, _failedWhen, _unit, _sheet];

    public static Option<string> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    public static string[] List(string? text) =>
        (text ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public TableChoices Read(ParseResult parsed) => new(
        List(parsed.GetValue(_failedWhen)),
        parsed.GetValue(_unit) is { } unit ? TimeUnit.Parse(unit) : null,
        parsed.GetValue(_dateOrder) switch { "dmy" => DateOrder.DayFirst, "mdy" => DateOrder.MonthFirst, _ => null },
        parsed.GetValue(_sheet));
}
