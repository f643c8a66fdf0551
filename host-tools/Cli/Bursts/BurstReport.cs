using XorPod.Analysis.Bursts;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;
using XorPod.Cli.Placement;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Bursts;

/// <summary>A page that sets a burst beside smaller ones, and beside the other placements on the same devices.</summary>
internal sealed class BurstReport(Burst burst, Estimate loss, Effort effort)
{
    private const int Sizes = 10;

    private readonly Effort _quick = effort with { Trials = null, RelativeError = 0.1, Patience = 0.02 };

    public string ToHtml(string[] setting, Action<double> progress)
    {
        PlacedLayout[] placements = [.. Enum.GetValues<PlacementKind>().Select(TryPlace).OfType<PlacedLayout>()];
        int fewest = Math.Min(burst.Placed.Code.Tolerance + 1, burst.Failures);
        int[] sizes = [.. Enumerable.Range(0, Sizes)
            .Select(step => fewest + ((burst.Failures - fewest) * step * step / (Sizes - 1) / (Sizes - 1)))
            .Distinct()];
        var table = new ResultTable("Placement", "Stripesets", "Overlap", "Rebuild helpers", "Lone repair", "Loss probability");
        List<Curve> curves = [];
        foreach (PlacedLayout placed in placements)
        {
            progress((double)curves.Count / placements.Length);
            if (Losses(placed, sizes) is [.., (_, Estimate largest)] losses)
            {
                curves.Add(new Curve(placed.Kind.Name(), losses.Select(point => ((double)point.Failures, point.Loss.Value)))
                {
                    Colour = (int)placed.Kind,
                });
                table.Add([placed.Kind.Name(), .. Qualities(placed), EffortOptions.Describe(largest)]);
            }
        }

        var page = new ReportPage("Data loss in a burst of failures");
        Array.ForEach(setting, line => page.Paragraph($"{line}."));
        page.Paragraph($"The loss probability is {EffortOptions.Describe(loss)}.").Heading("Placements on these devices").Table(table);
        if (curves.Any(curve => curve.Points.Any(point => point.Y > 0)))
        {
            page.Plot(new LinePlot("Loss by the size of the burst", "Failures", "Loss probability", curves) { LogY = true });
        }

        return page
            .Paragraph("Overlap is the most devices that two stripesets share. "
                + "Only the result asked for is sampled in full; the rest are quicker estimates.")
            .ToHtml();
    }

    private PlacedLayout? TryPlace(PlacementKind kind)
    {
        try
        {
            return kind == burst.Placed.Kind ? burst.Placed
                : burst.Placed.Devices > burst.Placed.Width ? PlacedLayout.Of(burst.Placed.Code, kind, burst.Placed.Devices, effort.Seed)
                : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>Empty for another placement that is beyond a limit, or whose turn comes after an interruption.</summary>
    private (int Failures, Estimate Loss)[] Losses(PlacedLayout placed, int[] sizes)
    {
        bool asked = placed == burst.Placed;
        if (effort.Interruption.IsCancellationRequested)
        {
            return asked ? [(burst.Failures, loss)] : [];
        }

        try
        {
            return Array.ConvertAll(
                sizes,
                size => (size, asked && size == burst.Failures ? loss : (burst with { Placed = placed, Failures = size }).Loss(_quick)));
        }
        catch (ArgumentException) when (!asked)
        {
            return [];
        }
    }

    private Cell[] Qualities(PlacedLayout placed)
    {
        TableQuality? quality = placed.Table is null ? null : TableQuality.Of(placed.Table);
        return
        [
            placed.Table is null ? "all" : placed.Table.Stripesets.Length,
            quality?.MaxOverlap ?? placed.Width - 1,
            new Cell($"{quality?.RebuildHelpers ?? new CountRange(placed.Devices - 1, placed.Devices - 1)}", Number: ""),
            new Cell(
                burst.Window is null ? "none" : Units.Duration(burst.Window.Repairs.LoneRepairHours(new RebuildMap(placed))),
                Number: ""),
        ];
    }
}
