using XorPod.Analysis.Layouts;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Planning;

namespace XorPod.Analysis.Tests.Placement;

public class ControllerPlacementTests
{
    [Theory]
    [InlineData("fixed", 42, "punctured:3")]
    [InlineData("rotate", 42, "punctured:3")]
    [InlineData("draid", 30, "punctured:3")]
    [InlineData("complete", 23, "punctured:3")]
    [InlineData("o-sodp", 31, "sspiral:3,2")]
    [InlineData("g-sodp", 256, "mirror:2")]
    [InlineData("rotate", 200, "raid:1x170+1")]
    [InlineData("draid", 200, "raid:1x170+1")]
    public void A_table_fits_the_controller_and_uses_every_chip_about_equally(string name, int members, string spec)
    {
        LayoutModel layout = LayoutSpec.Parse(spec).At();

        int[][] rows = ControllerPlacement.Create(name, members, layout).Rows;

        Assert.InRange(rows.Length, 1, Math.Min(512, 32_768 / layout.DeviceCount));
        Assert.All(rows, row => Assert.Equal(layout.DeviceCount, row.Distinct().Count()));
        int[] uses = [.. Enumerable.Range(0, members).Select(member => rows.Count(row => row.Contains(member)))];
        Assert.InRange(uses.Max() - uses.Min(), 0, 1);
        Assert.Equal(rows.Length * layout.DeviceCount, uses.Sum());
    }

    [Fact]
    public void The_cost_counts_the_fatal_sets_of_every_row()
    {
        LayoutModel layout = LayoutSpec.Parse("punctured:3").At();

        ControllerPlacement placement = ControllerPlacement.Create("draid", 24, layout);
        var report = new PlacementReport(placement);

        int fatal = Subsets.All(24, 4).Count(failed => placement.Rows.Any(row =>
            failed.All(row.Contains) && layout.LosesData([.. failed.Select(member => Array.IndexOf(row, member))])));
        Assert.Equal(fatal / 10_626.0, report.Costs[0].LossProbability, 12);
        Assert.Equal(27 / 10_626.0, report.Costs[0].FixedLossProbability, 12);
        Assert.Contains(report.Summary, line => line.StartsWith("4 failures", StringComparison.Ordinal) && line.Contains("against 0.25%"));
    }

    [Theory]
    [InlineData("fixed", 23, "idle")]
    [InlineData("complete", 30, "23 devices")]
    [InlineData("o-sodp", 30, "rotate and draid")]
    public void A_table_that_cannot_be_stored_is_refused_with_advice(string name, int members, string advice) =>
        Assert.Contains(
            advice,
            Assert.Throws<ArgumentException>(() =>
                ControllerPlacement.Create(name, members, LayoutSpec.Parse("punctured:3").At())).Message);
}
