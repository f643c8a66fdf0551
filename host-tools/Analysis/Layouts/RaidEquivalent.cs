namespace XorPod.Analysis.Layouts;

internal static class RaidEquivalent
{
    /// <summary>RAID 6, 6+1 and so on, with the same devices and capacity as a form of an adjustable layout, if there is one.</summary>
    public static LayoutModel? Of(LayoutModel model)
    {
        int parities = model.DeviceCount - (int)model.DataDevices;
        bool divides = model.Tolerance is >= 1 and <= SpecParser.MaxRaidParity && parities % model.Tolerance == 0;
        int groups = divides ? parities / model.Tolerance : 0;
        return groups > 0 && model.DeviceCount % groups == 0
            ? LayoutSpec.Parse($"raid:{groups}x{(model.DeviceCount / groups) - model.Tolerance}+{model.Tolerance}").At()
            : null;
    }
}
