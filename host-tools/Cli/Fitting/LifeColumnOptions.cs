using System.CommandLine;
using XorPod.Cli.Files;
using XorPod.Cli.Options;
using XorPod.Cli.Shell;
using static XorPod.Cli.Files.TableOptions;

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
    private readonly Option<string> _count = Text("--count", "COLUMN", "How many devices each row stands for.");
    private readonly Option<string> _entry = Text("--entry", "COLUMN", "Its age when the records began; with --start, that date.");
    private readonly Option<string> _failedBy =
        Text("--failed-by", "COLUMN", "In place of --event: the age or date at which it was found failed. Blank for survivors.");
    private readonly Option<string> _id = Text("--id", "COLUMN", "The device's name, where rows are snapshots of the same devices.");
    private readonly Option<string> _covariates =
        Text("--covariates", "A,B", "Columns that the scale depends on. Write A:category or A:number to force the kind.");
    private readonly Option<string> _shapeCovariates =
        Text("--shape-covariates", "A,B", "Columns that the shape depends on, as well as the scale.");
    private readonly Option<string> _asOf = Text("--as-of", "DATE", "When devices with no end date were last seen working.");
    private readonly TableOptions _table = new();

    private readonly Option<bool> _fromNew = new("--from-new")
    {
        Description = "With --id: no device failed before its first snapshot, so each was watched from new.",
    };

    public Option[] All =>
        [_time, _event, _count, _entry, _failedBy, _id, _fromNew, _covariates, _shapeCovariates, _start, _end, _asOf, .. _table.All];

    public LifeColumns Read(ParseResult parsed)
    {
        var columns = new LifeColumns(_table.Read(parsed))
        {
            Time = parsed.GetValue(_time),
            Start = parsed.GetValue(_start),
            End = parsed.GetValue(_end),
            Event = parsed.GetValue(_event),
            Count = parsed.GetValue(_count),
            Entry = parsed.GetValue(_entry),
            FailedBy = parsed.GetValue(_failedBy),
            Id = parsed.GetValue(_id),
            FromNew = parsed.GetValue(_fromNew),
            Covariates = CovariateColumn.Parse(List(parsed.GetValue(_covariates)), List(parsed.GetValue(_shapeCovariates))),
        };
        parsed.Refuse("does not go with --id, which follows single devices", columns.Id is null ? [] : [_count, _failedBy]);
        parsed.Refuse("needs --id, and no --entry", columns is { Id: not null, Entry: null } ? [] : [_fromNew]);
        return columns switch
        {
            { Time: not null, Start: not null } or { Time: not null, End: not null } =>
                throw Bad("Give either --time, or --start and --end."),
            { Start: null, End: not null } or { Start: not null, End: null } => throw Bad("--start and --end go together."),
            _ when parsed.GetValue(_asOf) is { } date =>
                columns with
                {
                    AsOf = DateCells.Parse(date, columns.Choices.DateOrder)
                        ?? throw Bad($"--as-of takes a date like 2024-01-31, not '{date}'."),
                },
            _ => columns,
        };
    }

    private static CommandException Bad(string message) => new(ExitCode.BadUsage, message);
}
