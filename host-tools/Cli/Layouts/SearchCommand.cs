using System.CommandLine;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Search;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Client.Text;

namespace XorPod.Cli.Layouts;

internal static class SearchCommand
{
    public static Command Create(Terminal terminal)
    {
        var d = new Argument<int>("D") { Description = "The number of colours, from 2 to 11. The layout has D(2D+1) devices." };
        var output = new OutputFileOption("--output", "FILE.json", "Write the best layout found to this file.");
        var rounds = new Option<int>("--rounds")
        {
            Description = "Independent rounds of annealing; more find more.",
            DefaultValueFactory = _ => 64,
        };
        Option<int> seed = CommonOptions.Seed();
        var command = new ExampleCommand(
            "search",
            "Looks for a colouring of punctured:D with fewer fatal sets of four failures.",
            "xorpod layout search 5 --output mine.json")
        { d, output, rounds, seed };
        command.SetAction(parsed =>
        {
            FoundColouring found = ProgressBar.Run(
                terminal,
                "Annealing",
                progress => ColouringSearch.Run(parsed.GetValue(d), parsed.GetValue(rounds), parsed.GetValue(seed), progress));
            output.Write(parsed, terminal, () => JsonFile.TextOf(new LayoutDocument(found.Spec, found.Spec.At(3))));
            Show(found, parsed.GetValue(d), parsed.WantsJson(), terminal);
        });
        return command;
    }

    private static void Show(FoundColouring found, int d, bool json, Terminal terminal)
    {
        int paper = ColouringSearch.FatalSets(LayoutSpec.Parse($"punctured:{d}"), failures: 4);
        int tuned = ColouringSearch.FatalSets(LayoutSpec.Parse($"tuned:{d}"), failures: 4);
        if (json)
        {
            terminal.PrintJson(new
            {
                d,
                devices = found.Spec.DeviceCount,
                found.FatalFours,
                puncturedFatalFours = paper,
                tunedFatalFours = tuned,
                colouring = found.Letters,
            });
            return;
        }

        new ResultTable("Colouring", "Fatal sets of four")
            .Add($"punctured:{d}", paper)
            .Add($"tuned:{d}", tuned)
            .Add("this search", found.FatalFours)
            .Print(terminal);
        terminal.Print($"Enumeration confirms the count, and that no three of the {found.Spec.DeviceCount} devices are fatal.");
        terminal.Print($"Colours by device: {found.Letters}");
    }
}
