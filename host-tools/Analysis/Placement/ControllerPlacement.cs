using XorPod.Analysis.Bursts;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Placement;

/// <summary>The table that a controller is formatted with, and what it costs in robustness.</summary>
/// <param name="Rows">Each row gives the member chip for each device of the layout.</param>
/// <param name="Costs">For the first two numbers of failures that can lose data.</param>
internal sealed record ControllerPlacement(string Name, int[][] Rows, CountRange RebuildHelpers, IReadOnlyList<PlacementCost> Costs)
{
    /// <summary>Sentences for the person who formats.</summary>
    public IEnumerable<string> Summary =>
    [
        $"Placement {Name} has {Rows.Length} stripeset{(Rows.Length == 1 ? "" : "s")}, and a rebuild can draw on {RebuildHelpers} chips.",
        .. Costs.Select(cost =>
            $"{cost.Failures} failures at once lose data {Percent(cost.LossProbability)} of the time"
            + (PlacementNames.Parse(Name) == PlacementKind.Fixed ? "." : $", against {Percent(cost.FixedLossProbability)} with the fixed placement.")),
    ];

    /// <exception cref="FormatException">The name is no placement.</exception>
    /// <exception cref="ArgumentException">No such table fits a controller. The message names the nearest that does.</exception>
    public static ControllerPlacement Create(string name, int members, LayoutModel layout, int seed = 1)
    {
        PlacementKind kind = PlacementNames.Parse(name);
        int width = layout.DeviceCount;
        StripesetTable table = new Placer(kind, width, TableLimits.Controller, seed).Place(members);
        if (kind == PlacementKind.Fixed && members % width != 0)
        {
            throw new ArgumentException(
                $"The fixed placement of {width} devices would leave {members % width} of {members} chips idle. Keep them as spares, or use rotate or draid.");
        }

        var placed = new PlacedLayout(layout, members, table);
        PlacedLayout plain = placed with { Table = new Placer(PlacementKind.Fixed, width, TableLimits.Controller).Place(members) };
        var effort = new Effort { Seed = seed, RelativeError = 0.03 };
        return new ControllerPlacement(kind.Name(), table.Stripesets, TableQuality.Of(table).RebuildHelpers,
        [
            .. Enumerable.Range(layout.Tolerance + 1, 2).Where(failures => failures <= members)
                .Select(failures => new PlacementCost(failures, LossOf(placed, failures), LossOf(plain, failures))),
        ]);

        double LossOf(PlacedLayout candidate, int failures) => new Burst(candidate, Enclosures: 1, failures).Loss(effort).Value;
    }

    private static string Percent(double probability) =>
        $"{double.Parse($"{100 * probability:G2}", System.Globalization.CultureInfo.InvariantCulture):0.##########}%";
}
