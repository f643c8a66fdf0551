using System.CommandLine;
using XorPod.Analysis.Layouts;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Layouts;

internal static class ShowCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> specArgument = LayoutArgument.Spec();
        Option<int?> tolerance = LayoutArgument.Tolerance();
        var svg = new OutputFileOption("--svg", "FILE.svg", "Also draw the layout.");
        var csv = OutputFileOption.Csv();
        var command = new ExampleCommand(
            "show",
            "Prints a layout's stripes. With --json the output is a layout file.",
            "xorpod layout show punctured:3 --svg layout.svg")
        { specArgument, tolerance, svg, csv };
        command.SetAction(parsed =>
        {
            LayoutSpec spec = LayoutArgument.Resolve(parsed.GetRequiredValue(specArgument));
            LayoutModel model = spec.At(parsed.GetValue(tolerance));
            svg.Write(parsed, terminal, () => LayoutDrawing.ToSvg(spec, model));
            csv.Write(parsed, terminal, () => Tabulate(model).ToCsv());
            if (parsed.WantsJson())
            {
                terminal.PrintJson(new LayoutDocument(spec, model));
                return;
            }

            terminal.Print(LayoutText.Summary(model));
            Tabulate(model).Print(terminal);
            terminal.Print(model.Equations switch
            {
                null => "The parities of a group form a Reed-Solomon code, so this layout is for analysis only.",
                { RowsPerDevice: > 1 and int rows } => $"Each parity is the XOR of its data. A device has {rows} rows, written device.row.",
                _ => "Each parity is the XOR of its data devices.",
            });
            terminal.Print($"A block takes {model.XorsPerBlock:0.##} XORs to write, and {model.RebuildReads:0.##} reads to rebuild.");
        });
        return command;
    }

    private static ResultTable Tabulate(LayoutModel model)
    {
        var table = new ResultTable("Stripe", "Parity", "Data");
        foreach ((int index, StripeEntry stripe) in StripeEntry.AllOf(model).Index())
        {
            table.Add(
                index,
                Place(stripe.Parity, stripe.ParityRow),
                string.Join(' ', stripe.Data!.Select((device, at) => Place(device, stripe.DataRows?[at]))));
        }

        return table;
    }

    private static string Place(int? device, int? row) => row is null ? $"{device}" : $"{device}.{row}";
}
