using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Placement;

/// <summary>A layout on the devices of one enclosure.</summary>
/// <param name="Code">What protects each stripeset: the layout, or one of its groups if they are separate.</param>
/// <param name="Table">Null for the complete placement, which is every stripeset in every order and is never listed.</param>
internal sealed record PlacedLayout(LayoutModel Code, int Devices, StripesetTable? Table)
{
    public const int MaxEnclosures = 1_000_000;

    public PlacementKind Kind => Table?.Kind ?? PlacementKind.Complete;

    public int Width => Code.DeviceCount;

    public static PlacedLayout Of(LayoutModel layout, PlacementKind kind = PlacementKind.Fixed, int? devices = null, int seed = 1)
    {
        LayoutModel code = layout.Groups is { Count: > 1 } groups ? LayoutSpec.Parse($"raid:1x{groups.Data}+{groups.Parity}").At() : layout;
        int count = devices ?? layout.DeviceCount;
        var placer = new Placer(kind, code.DeviceCount, TableLimits.Host, seed);
        placer.CheckSize(count);
        return new PlacedLayout(code, count, kind == PlacementKind.Complete && count > code.DeviceCount ? null : placer.Place(count));
    }

    public static void CheckEnclosures(int enclosures)
    {
        if (enclosures is < 1 or > MaxEnclosures)
        {
            throw new ArgumentException($"The number of enclosures must be from 1 to {MaxEnclosures:N0}, not {enclosures}.");
        }
    }

    /// <summary>The devices that hold anything. The fixed placement leaves the last few idle if they fill no stripeset.</summary>
    public int UsedDevices => Kind == PlacementKind.Fixed ? Devices / Width * Width : Devices;
}
