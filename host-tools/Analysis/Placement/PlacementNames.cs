namespace XorPod.Analysis.Placement;

/// <summary>The placements as users write them.</summary>
internal static class PlacementNames
{
    /// <summary>In the order of <see cref="PlacementKind"/>.</summary>
    public static readonly string[] All = ["fixed", "rotate", "draid", "complete", "o-sodp", "g-sodp"];

    public static string Name(this PlacementKind kind) => All[(int)kind];

    public static PlacementKind Parse(string name) =>
        Array.IndexOf(All, name.Trim().ToLowerInvariant()) is >= 0 and int index
            ? (PlacementKind)index
            : throw new FormatException($"'{name}' is not a placement. Choose one of {string.Join(", ", All)}.");
}
