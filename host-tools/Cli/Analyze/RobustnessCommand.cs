using System.CommandLine;
using XorPod.Analysis.Counting;
using XorPod.Analysis.Robustness;
using XorPod.Cli.Layouts;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

internal static class RobustnessCommand
{
    private const long LongestCountShown = 999_999_999_999_999;

    public static Command Create(Terminal terminal)
    {
        Argument<string> spec = LayoutArgument.Spec();
        Option<int?> tolerance = LayoutArgument.Tolerance();
        var sampling = new SamplingOptions();
        var csv = OutputFileOption.Csv();
        var command = new ExampleCommand(
            "robustness", "Gives the chance of losing data for each number of failed devices.", "xorpod analyze robustness tuned:3")
        { spec, tolerance, csv };
        sampling.AddTo(command);
        command.SetAction(parsed =>
        {
            RobustnessTable table = sampling.TableOf(
                LayoutArgument.Resolve(parsed.GetRequiredValue(spec)).At(parsed.GetValue(tolerance)), parsed, CountingEffort.Thorough);
            csv.Write(parsed, terminal, () => Tabulate(table).ToCsv());
            if (parsed.WantsJson())
            {
                terminal.PrintJson(new
                {
                    layout = table.Model.Name,
                    table.Model.Tolerance,
                    devices = table.Model.DeviceCount,
                    table.Samples,
                    rows = JsonRows(table),
                });
                return;
            }

            terminal.Print(LayoutText.Summary(table.Model));
            Tabulate(table).Print(terminal);
            terminal.Print(
                table.Samples > 0 ? $"Sampled rows rest on {table.Samples:N0} random orders of failure." : "Every row is exact.");
        });
        return command;
    }

    // The counts are strings because they outgrow the numbers of most JSON readers.
    public static IEnumerable<object> JsonRows(RobustnessTable table) => table.Rows.Select(row => new
    {
        row.Failures,
        row.LossProbability,
        exact = row.IsExact,
        row.Low,
        row.High,
        row.Method,
        upperBound = row.IsUpperBound,
        fatalSets = row.FatalSets?.ToString(null, null),
        allSets = row.AllSets?.ToString(null, null),
    });

    public static ResultTable Tabulate(RobustnessTable table)
    {
        var result = new ResultTable("Failures", "Loss probability", "99% low", "99% high", "Fatal sets", "All sets", "Method");
        foreach (RobustnessRow row in table.Rows)
        {
            Cell loss = row.IsUpperBound
                ? Cell.Of(row.LossProbability, $"< {Cell.Significant(row.High, 2)}")
                : Cell.Significant(row.LossProbability, row.IsExact ? 6 : 4);
            result.Add(
                row.Failures,
                loss,
                Bound(row, row.Low),
                Bound(row, row.High),
                Count(row.FatalSets),
                Count(row.AllSets),
                Describe(row.Method));
        }

        return result;
    }

    private static Cell Bound(RobustnessRow row, double bound) => row.IsExact ? Cell.Of(bound, "") : Cell.Significant(bound, 4);

    private static Cell Count(System.Numerics.BigInteger? sets) => sets is { } count
        ? new Cell(count <= LongestCountShown ? $"{count:N0}" : $"{count:0.000e0}", $"{count}")
        : "";

    private static string Describe(RobustnessMethod method) => method switch
    {
        RobustnessMethod.ClosedForm => "exact, closed form",
        RobustnessMethod.Enumeration => "exact, enumerated",
        _ => "sampled",
    };
}
