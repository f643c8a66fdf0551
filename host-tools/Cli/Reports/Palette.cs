namespace XorPod.Cli.Reports;

/// <summary>Colours that stay apart on white, one for each colour of the largest layout.</summary>
internal static class Palette
{
    private static readonly string[] Colours =
    [
        "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b",
        "#222222", "#9aa800", "#e3004f", "#00777a", "#8f8fe8", "#1b2f7a", "#5c6b1f",
    ];

    public static string At(int index) => Colours[index % Colours.Length];
}
