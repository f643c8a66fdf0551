using System.Globalization;
using XorPod.Analysis.Bursts;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Planning;

/// <summary>How a layout is spread over an array's chips, and what that costs in robustness.</summary>
public sealed class PlacementReport
{
    private readonly PlacementKind _kind;
    private readonly CountRange _rebuildHelpers;

    internal PlacementReport(ControllerPlacement placement, int seed = 1)
    {
        _kind = placement.Kind;
        _rebuildHelpers = TableQuality.Of(placement.Table).RebuildHelpers;
        Stripesets = placement.Rows.Length;

        var placed = new PlacedLayout(placement.Layout, placement.Members, placement.Table);
        var fixedPlacer = new Placer(PlacementKind.Fixed, placement.Layout.DeviceCount, TableLimits.Controller);
        PlacedLayout plain = placed with { Table = fixedPlacer.Place(placement.Members) };
        var effort = new Effort { Seed = seed, RelativeError = 0.03 };
        Costs =
        [
            .. Enumerable.Range(placement.Layout.Tolerance + 1, 2)
                .Where(failures => failures <= placement.Members)
                .Select(failures => new PlacementCost(failures, LossOf(placed, failures), LossOf(plain, failures))),
        ];

        double LossOf(PlacedLayout candidate, int failures) => new Burst(candidate, Enclosures: 1, failures).Loss(effort).Value;
    }

    /// <summary>The placement, such as <c>draid</c>.</summary>
    public string Name => _kind.Name();

    /// <summary>The number of rows in its table.</summary>
    public int Stripesets { get; }

    /// <summary>For the first two numbers of failures that can lose data.</summary>
    public IReadOnlyList<PlacementCost> Costs { get; }

    /// <summary>The same in sentences, for the person who formats.</summary>
    public IReadOnlyList<string> Summary =>
    [
        $"Placement {Name} has {Stripesets} stripeset{(Stripesets == 1 ? "" : "s")}, and a rebuild can draw on {_rebuildHelpers} chips.",
        .. Costs.Select(cost =>
            $"{cost.Failures} failures at once lose data {Percent(cost.LossProbability)} of the time"
            + (_kind == PlacementKind.Fixed ? "." : $", against {Percent(cost.FixedLossProbability)} with the fixed placement.")),
    ];

    private static string Percent(double probability) =>
        $"{double.Parse($"{100 * probability:G2}", CultureInfo.InvariantCulture):0.##########}%";
}
