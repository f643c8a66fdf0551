using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Tests.Robustness;

public sealed class SamplingTests
{
    [Theory]
    [InlineData("punctured:5", 2)]
    [InlineData("square:6", 2)]
    [InlineData("raid:30x8+1", 1)]
    [InlineData("raid:9x31+1", 1)]
    [InlineData("shared:3x3", 2)]
    public void Intervals_cover_the_closed_form(string spec, int tolerance)
    {
        LayoutModel model = LayoutSpec.Parse(spec).At(tolerance);
        IReadOnlyList<RobustnessRow> exact = RobustnessTable.Of(model).Rows;
        List<RobustnessRow> sampled = [.. exact.Take(tolerance + 2)];

        MonteCarlo.AppendRows(new CheckMatrix(model.Equations), sampled, precision: 0.004, seed: 1);

        Assert.Equal(exact.Count - 1, sampled.Count);
        Assert.All(sampled.Skip(tolerance + 2), row =>
        {
            // One 99% interval in a hundred misses, so these fifty are stretched to about four standard errors.
            double slack = 1e-12 + ((row.High - row.Low) / 4);
            Assert.InRange(exact[row.Failures].LossProbability, row.Low - slack, row.High + slack);
            Assert.InRange(row.High - row.Low, 0, 0.008);
        });
    }

    [Theory]
    [InlineData("punctured:3", 8)]
    [InlineData("raid:9x31+1", 6)]
    public void Errors_are_as_large_as_the_intervals_say(string spec, int failures)
    {
        LayoutModel model = LayoutSpec.Parse(spec).At();
        IReadOnlyList<RobustnessRow> exact = RobustnessTable.Of(model).Rows;

        double meanSquare = Enumerable.Range(0, 40).Average(seed =>
        {
            List<RobustnessRow> rows = [.. exact.Take(failures - 2)];
            MonteCarlo.AppendRows(new CheckMatrix(model.Equations), rows, precision: 0.1, seed);
            double standardError = (rows[failures].High - rows[failures].Low) / (2 * Estimate.Z99);
            return Math.Pow((rows[failures].LossProbability - exact[failures].LossProbability) / standardError, 2);
        });

        Assert.InRange(meanSquare, 0.5, 1.7);
    }

    [Fact]
    public void A_seed_repeats_its_table_and_a_finer_precision_narrows_it()
    {
        LayoutModel model = LayoutSpec.Parse("tuned:6").At();
        RobustnessTable table = RobustnessTable.Of(model, 0.01, seed: 7);

        Assert.Equal(table.Rows, RobustnessTable.Of(model, 0.01, seed: 7).Rows);
        Assert.NotEqual(table.Rows, RobustnessTable.Of(model, 0.01, seed: 8).Rows);
        Assert.Contains(table.Rows, row => row.High - row.LossProbability > 0.0007);
        Assert.All(RobustnessTable.Of(model, 0.0007).Rows, row => Assert.InRange(row.LossProbability, row.High - 0.0007, row.Low + 0.0007));
    }

    [Fact]
    public void A_sampled_zero_is_an_upper_bound()
    {
        LayoutModel model = LayoutSpec.Parse("tuned:3").At();
        List<RobustnessRow> rows = [.. RobustnessTable.Of(model).Rows.Take(3)];

        long samples = MonteCarlo.AppendRows(new CheckMatrix(model.Equations), rows, precision: 0.1, seed: 1);

        Assert.True(rows[3] is { IsUpperBound: true, IsExact: false, Low: 0 });
        Assert.InRange(rows[3].High * samples, -Math.Log(0.005), 7);
        Assert.False(rows[4].IsUpperBound);
    }
}
