using System.CommandLine;
using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Cli.Layouts;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

internal sealed class CompareCommand
{
    private const int MaxLayouts = 32;

    private readonly Argument<string[]> _specs = new("SPEC") { Description = LayoutArgument.Help, Arity = ArgumentArity.OneOrMore };

    private readonly Option<int?> _tolerance = new("--tolerance")
    {
        HelpName = "T",
        Description = "Show only this form of adjustable layouts, not both.",
    };

    private readonly ConditionOptions _conditions = new(assumeTypical: true);
    private readonly SamplingOptions _sampling = new();
    private readonly OutputFileOption _report = OutputFileOption.Report();
    private readonly OutputFileOption _csv = OutputFileOption.Csv();
    private readonly OutputFileOption _svg = new("--svg", "FILE.svg", "Also write the plot of nines against MTTF.");

    public static Command Create(Terminal terminal)
    {
        var compare = new CompareCommand();
        var command = new ExampleCommand(
            "compare",
            "Sets layouts side by side: capacity, rebuild reads and nines.",
            "xorpod analyze compare tuned:3 raid:3x5+2 raid:3x4+3 --report compare.html")
        { compare._specs, compare._tolerance, compare._report, compare._csv, compare._svg };
        compare._conditions.AddTo(command);
        compare._sampling.AddTo(command);
        command.SetAction(parsed => compare.Run(parsed, terminal));
        return command;
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        Conditions conditions = _conditions.Read(parsed, terminal);
        ComparedLayout[] layouts = [.. ReadForms(parsed).Select(form =>
            new ComparedLayout(_sampling.TableOf(form.Model, parsed, CountingEffort.FirstSizes), form.IsAdjustable, conditions))];
        ResultTable table = ComparedLayout.Tabulate(layouts);
        var report = new CompareReport(layouts, conditions);
        _report.Write(parsed, terminal, () => report.ToPage().ToHtml());
        _svg.Write(parsed, terminal, () => report.NinesPlot().ToSvg());
        _csv.Write(parsed, terminal, table.ToCsv);
        if (parsed.WantsJson())
        {
            terminal.PrintJson(new
            {
                conditions.MttfHours,
                conditions.MttrHours,
                conditions.MissionHours,
                layouts = layouts.Select(layout => layout.ToJson()),
            });
            return;
        }

        terminal.Print($"With {conditions}:");
        table.Print(terminal);
        terminal.Print("Data and rebuild reads are in devices.");
    }

    private List<(LayoutModel Model, bool IsAdjustable)> ReadForms(ParseResult parsed)
    {
        string[] specs = [.. parsed.GetRequiredValue(_specs).Distinct()];
        if (specs.Length > MaxLayouts)
        {
            throw new CommandException(ExitCode.BadUsage, $"A comparison takes {MaxLayouts} layouts at most, not {specs.Length}.");
        }

        int? tolerance = parsed.GetValue(_tolerance);
        return [.. specs.Select(LayoutArgument.Resolve).SelectMany(
            spec => spec.IsAdjustable && tolerance is not null ? [spec.At(tolerance)] : spec.Models,
            (spec, model) => (model, spec.IsAdjustable))];
    }
}
