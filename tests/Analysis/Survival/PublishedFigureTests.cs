using XorPod.Analysis.Layouts;
using XorPod.Analysis.Survival;
using static XorPod.Analysis.Tests.ReferenceValues;

namespace XorPod.Analysis.Tests.Survival;

public sealed class PublishedFigureTests
{
    [Fact]
    public void Every_reference_survival_figure_is_reproduced_to_eight_digits()
    {
        string[][] reference = Rows("survival.csv");

        Assert.Equal(36, reference.Length);
        Dictionary<string, LayoutSpec> specs = reference.Select(row => row[0]).Distinct().ToDictionary(spec => spec, LayoutSpec.Parse);
        Assert.All(reference, row =>
        {
            SurvivalResult result =
                SurvivalCalculator.Compute(specs[row[0]].At((int)Number(row[1])), Number(row[2]), Number(row[3]), Number(row[4]));
            AssertClose(Number(row[5]), result.LossProbability, 1e-8);
            AssertClose(Number(row[6]), result.MttdlHours.Value, 1e-8);
        });
    }

    [Fact]
    public void All_168_entries_of_the_sspiral_tables_are_within_0_6_percent()
    {
        (string[] Row, int Years, string Loss)[] entries =
            [.. Rows("sspiral-tables.csv").SelectMany(row => new[] { 4, 5, 20, 100 }.Zip(row[4..], (years, loss) => (row, years, loss)))];

        Assert.Equal(168, entries.Length);
        Assert.All(entries, entry => AssertClose(
            Number(entry.Loss),
            SurvivalCalculator.Compute(
                LayoutSpec.Parse(entry.Row[1]).At(),
                Number(entry.Row[2]),
                Number(entry.Row[3]),
                entry.Years * 8766).LossProbability,
            0.006));
    }

    [Fact]
    public void The_shared_parity_papers_table_II_is_reproduced()
    {
        double allDisks = Shared(1);

        Assert.Equal(0.00096, Plain("raid:2x6+1") / allDisks, 5);
        Assert.Equal(1.0012, Plain("raid:2x6+2") / allDisks, tolerance: 0.0001);
        Assert.Equal(1.4274, Shared(5) / allDisks, tolerance: 0.0001);
        Assert.Equal(1.5080, Shared(10) / allDisks, tolerance: 0.0001);
        Assert.Equal(1.5887, Shared(100) / allDisks, tolerance: 0.0001);
        Assert.Equal(1.5982, Shared(double.PositiveInfinity) / allDisks, tolerance: 0.0001);
        Assert.Equal(1, Plain("shared:2x7") / allDisks, 3);

        static double Plain(string spec) => SurvivalCalculator.Compute(LayoutSpec.Parse(spec).At(), 1e5, 24, 1).MttdlHours.Value;

        static double Shared(double timesBetter) =>
            SurvivalCalculator.ComputeShared(LayoutSpec.Parse("shared:2x7").At(), 1e5, timesBetter * 1e5, 24, 1).MttdlHours.Value;
    }
}
