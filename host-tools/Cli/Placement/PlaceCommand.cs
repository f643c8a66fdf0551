using System.CommandLine;
using XorPod.Analysis.Placement;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Placement;

internal static class PlaceCommand
{
    private const int StripesetsShown = 24;

    public static Command Create(Terminal terminal)
    {
        var placement = new Argument<string>("PLACEMENT") { Description = string.Join(", ", PlacementNames.All) + "." };
        placement.CompletionSources.Add(PlacementNames.All);
        var devices = new Option<int>("--devices") { HelpName = "N", Description = "The devices in the enclosure.", Required = true };
        var width = new Option<int>("--width") { HelpName = "K", Description = "The devices in each stripeset.", Required = true };
        Option<int> seed = CommonOptions.Seed();
        OutputFileOption csv = OutputFileOption.Csv();
        var command = new ExampleCommand(
            "place",
            "Lists the stripesets of a placement, with their overlap, balance and rebuild spread.",
            "xorpod place o-sodp --devices 16 --width 4")
        {
            placement, devices, width, seed, csv,
        };
        command.SetAction(parsed =>
        {
            PlacementKind kind = PlacementNames.Parse(parsed.GetRequiredValue(placement));
            StripesetTable table = new Placer(kind, parsed.GetValue(width), TableLimits.Host, parsed.GetValue(seed))
                .Place(parsed.GetValue(devices));
            Show(terminal, table, TableQuality.Of(table), parsed.WantsJson());
            csv.Write(parsed, terminal, () => Rows(table).ToCsv());
        });
        return command;
    }

    private static void Show(Terminal terminal, StripesetTable table, TableQuality quality, bool asJson)
    {
        if (asJson)
        {
            terminal.PrintJson(new
            {
                Placement = table.Kind.Name(),
                table.Devices,
                table.Width,
                quality.MaxOverlap,
                quality.StripesetsPerDevice,
                quality.StripesetsPerPair,
                quality.RebuildHelpers,
                quality.BusiestHelperShare,
                table.Stripesets,
            });
            return;
        }

        int count = table.Stripesets.Length;
        int digits = $"{table.Devices - 1}".Length;
        terminal.Print($"{table.Kind.Name()} on {table.Devices:N0} devices of width {table.Width}: {Words.Count(count, "stripeset")}\n");
        foreach (int[] stripeset in table.Stripesets.Take(StripesetsShown))
        {
            terminal.Print("  " + string.Join(' ', stripeset.Select(device => $"{device}".PadLeft(digits))));
        }

        terminal.Print(count > StripesetsShown ? $"  and {count - StripesetsShown:N0} more, which --json and --csv list\n" : "");
        terminal.Print($"Overlap  two stripesets share at most {quality.MaxOverlap} of their devices; "
            + $"two devices meet in {quality.StripesetsPerPair}");
        terminal.Print($"Balance  each device is in {quality.StripesetsPerDevice} of the stripesets");
        terminal.Print($"Rebuild  {quality.RebuildHelpers} of the other {table.Devices - 1:N0} devices help; "
            + $"the busiest is in {100 * quality.BusiestHelperShare:0.#}% of the failed one's stripesets");
    }

    private static ResultTable Rows(StripesetTable table) => table.Stripesets.Aggregate(
        new ResultTable([.. Enumerable.Range(0, table.Width).Select(position => $"position {position}")]),
        (rows, stripeset) => rows.Add([.. stripeset.Select(device => (Cell)device)]));
}
