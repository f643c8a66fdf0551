using XorPod.Analysis.Layouts;

namespace XorPod.Cli.Layouts;

internal static class LayoutText
{
    public static string Summary(LayoutModel model) =>
        $"{model.Name} at tolerance {model.Tolerance}: {model.DeviceCount:N0} devices, "
            + $"with {model.DataDevices:#,0.##} of data ({Efficiency(model)})";

    public static string Efficiency(LayoutModel model) => $"{100 * model.DataDevices / model.DeviceCount:0.#}%";
}
