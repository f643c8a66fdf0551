using System.Text.Json;
using XorPod.Cli.Tests.Commands;
using XorPod.Cli.Tests.Help;

namespace XorPod.Cli.Tests.Layouts;

public sealed class ChoosingTableTests
{
    [Fact]
    public void The_table_in_the_manual_has_the_figures_that_compare_gives()
    {
        string[] rows = [.. File.ReadLines(Path.Combine(DocPage.Repository, "docs", "layouts.md"))
            .SkipWhile(line => !line.StartsWith("| Chips | Layout | Tolerance | Capacity", StringComparison.Ordinal))
            .TakeWhile(line => line.Length > 0)
            .Skip(2)];

        JsonElement[] forms = Run.Tool(["analyze", "compare", .. rows.Select(row => row.Split('`')[1]), "--precision", "0.01", "--json"])
            .Succeeded().Json.Items("layouts");

        Assert.Equal(rows, forms.GroupBy(form => form.Text("layout")).Select(layout =>
            $"| {layout.First().Number("devices")} | `{layout.Key}` | {Both(layout, "tolerance")} | {Both(layout, "dataDevices")} "
                + $"| {Both(layout, "nines", "0.0")} | {Both(layout, "xorsPerBlock")} | {Both(layout, "rebuildReads")} |"));
    }

    private static string Both(IEnumerable<JsonElement> forms, string field, string format = "0.#") =>
        string.Join(" / ", forms.Select(form => form.GetProperty(field).GetDouble().ToString(format, null)));
}
