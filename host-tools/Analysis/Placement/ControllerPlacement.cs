using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Placement;

/// <summary>The table that a controller is formatted with.</summary>
internal sealed record ControllerPlacement(LayoutModel Layout, int Members, PlacementKind Kind, StripesetTable Table)
{
    /// <summary>Each row gives the member chip for each device of the layout.</summary>
    public int[][] Rows => Table.Stripesets;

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
                $"The fixed placement of {width} devices would leave {members % width} of {members} chips idle. "
                    + "Keep them as spares, or use rotate or draid.");
        }

        return new ControllerPlacement(layout, members, kind, table);
    }
}
