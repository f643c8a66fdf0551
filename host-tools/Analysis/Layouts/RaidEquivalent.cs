namespace XorPod.Analysis.Layouts;

internal static class RaidEquivalent
{
    /// <summary>RAID 6 or 6+1 with the same devices and capacity as a form of an adjustable layout, if there is one.</summary>
    public static LayoutModel? Of(LayoutModel model)
    {
        int parities = model.DeviceCount - (int)model.DataDevices;
        int groups = model.Tolerance is 2 or 3 && parities % model.Tolerance == 0 ? parities / model.Tolerance : 0;
        return groups > 0 && model.DeviceCount % groups == 0
            ? LayoutSpec.Parse($"raid:{groups}x{(model.DeviceCount / groups) - model.Tolerance}+{model.Tolerance}").At()
            : null;
    }
}
