namespace XorPod.Architecture.Tests;

internal static class DesignPage
{
    public const string OrderHeading = "### The order of Core's folders";

    public static string[] Lines => File.ReadAllLines(Path.Combine(SourceProject.Repository, "docs", "design.md"));

    /// <summary>The folders in backticks in the first column of the table under the heading.</summary>
    public static List<string> FolderOrder(IEnumerable<string> lines) =>
    [
        .. lines.SkipWhile(line => line != OrderHeading)
            .Skip(1)
            .TakeWhile(line => !line.StartsWith('#'))
            .SkipWhile(line => !line.StartsWith('|'))
            .TakeWhile(line => line.StartsWith('|'))
            .SelectMany(row => row.Split('|')[1].Split('`').Where((_, index) => index % 2 == 1)),
    ];
}
