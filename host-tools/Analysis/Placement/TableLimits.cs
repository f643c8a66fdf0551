namespace XorPod.Analysis.Placement;

/// <summary>How large a table may be.</summary>
internal sealed record TableLimits(int Devices, int FixedDevices, int Stripesets, int Entries)
{
    public const int MaxWidth = 256;

    public static TableLimits Host { get; } = new(Devices: 1024, FixedDevices: 20_000, Stripesets: 200_000, Entries: 2_000_000);

    public static TableLimits Controller { get; } = new(Devices: 256, FixedDevices: 256, Stripesets: 512, Entries: 32_768);

    public int DevicesFor(PlacementKind kind) => kind == PlacementKind.Fixed ? FixedDevices : Devices;

    public int StripesetsOf(int width) => Math.Min(Stripesets, Entries / width);
}
