using System.CommandLine;
using System.Globalization;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Search;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Client.Text;

namespace XorPod.Cli.Layouts;

internal static class SearchCommand
{
    private const int ColouringRounds = 64;

    public static Command Create(Terminal terminal)
    {
        var what = new Argument<string>("D")
        {
            Description = "A number of colours, from 2 to 11, for a layout of D(2D+1) devices; or flat:N, or dense:N.",
        };
        var output = new OutputFileOption("--output", "FILE.json", "Write the best layout found to this file.");
        var rounds = new Option<int?>("--rounds")
        {
            Description = $"Rounds of annealing; more find more ({ColouringRounds} for colours, else {AnyCountSearch.ShippedRounds}).",
        };
        Option<int> seed = CommonOptions.Seed();
        var command = new ExampleCommand(
            "search",
            "Looks for a colouring of punctured:D, or a flat or dense layout, with fewer fatal sets of four failures.",
            "xorpod layout search 5 --output mine.json")
        { what, output, rounds, seed };
        command.SetAction(parsed =>
        {
            if (int.TryParse(parsed.GetValue(what), CultureInfo.InvariantCulture, out int d))
            {
                FoundColouring found = Anneal(
                    progress => ColouringSearch.Run(d, parsed.GetValue(rounds) ?? ColouringRounds, parsed.GetValue(seed), progress));
                Save(found.Spec);
                Show(found, d, parsed.WantsJson(), terminal);
                return;
            }

            LayoutSpec shipped = LayoutSpec.Parse(parsed.GetRequiredValue(what));
            (LayoutSpec spec, string[] lines) = Anneal(progress =>
                AnyCountSearch.Run(shipped, parsed.GetValue(rounds) ?? AnyCountSearch.ShippedRounds, parsed.GetValue(seed), progress));
            Save(spec);
            Show(spec, shipped, lines, parsed.WantsJson(), terminal);

            T Anneal<T>(Func<Action<double>?, T> search) => ProgressBar.Run(terminal, "Annealing", search);

            void Save(LayoutSpec best) => output.Write(parsed, terminal, () => JsonFile.TextOf(new LayoutDocument(best, best.At(3))));
        });
        return command;
    }

    private static void Show(LayoutSpec found, LayoutSpec shipped, string[] lines, bool json, Terminal terminal)
    {
        bool isShipped = found.Models.Zip(shipped.Models)
            .All(forms => JsonFile.TextOf(StripeEntry.AllOf(forms.First)) == JsonFile.TextOf(StripeEntry.AllOf(forms.Second)));
        if (json)
        {
            terminal.PrintJson(new
            {
                layout = shipped.Name,
                devices = found.DeviceCount,
                fatalFours = ColouringSearch.FatalSets(found, failures: 4),
                shippedFatalFours = ColouringSearch.FatalSets(shipped, failures: 4),
                isShipped,
                lines,
            });
            return;
        }

        var table = new ResultTable("Layout", "Fatal sets of four at tolerance 3", "Data", "XORs a block");
        foreach ((string name, LayoutSpec spec) in new[] { (shipped.Name, shipped), ("this search", found) })
        {
            table.Add(
                name,
                ColouringSearch.FatalSets(spec, failures: 4),
                string.Join(" or ", spec.Models.Select(model => model.DataDevices)),
                string.Join(" or ", spec.Models.Select(model => $"{model.XorsPerBlock:0.##}")));
        }

        table.Print(terminal);
        terminal.Print($"Enumeration confirms the count and both tolerances. This {(isShipped ? "is" : "is not")} the shipped layout.");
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
