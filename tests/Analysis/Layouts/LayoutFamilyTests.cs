using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Tests.Layouts;

public sealed class LayoutFamilyTests
{
    [Theory]
    [InlineData(3, 15, 12, 6, 9, 21, 5, 4)]
    [InlineData(4, 28, 24, 8, 12, 36, 7, 6)]
    [InlineData(5, 45, 40, 10, 15, 55, 9, 8)]
    [InlineData(6, 66, 60, 12, 18, 78, 11, 10)]
    [InlineData(7, 91, 84, 14, 21, 105, 13, 12)]
    [InlineData(8, 120, 112, 16, 24, 136, 15, 14)]
    [InlineData(9, 153, 144, 18, 27, 171, 17, 16)]
    [InlineData(10, 190, 180, 20, 30, 210, 19, 18)]
    [InlineData(11, 231, 220, 22, 33, 253, 21, 20)]
    public void Punctured_and_tuned_layouts_match_table_I(
        int d,
        int data2,
        int data3,
        int parity2,
        int parity3,
        int devices,
        int stripe2,
        int stripe3)
    {
        foreach (LayoutForms forms in new[] { PuncturedLayout.Create(d), TunedLayout.Create(d) })
        {
            Assert.Equal((devices, data2, parity2), (forms.Low.DeviceCount, forms.Low.DataCells.Length, forms.Low.Stripes.Length));
            Assert.Equal((devices, data3, parity3), (forms.High.DeviceCount, forms.High.DataCells.Length, forms.High.Stripes.Length));
            Assert.All(forms.Low.Stripes, stripe => Assert.Equal(stripe2, stripe.Data.Length));
            Assert.All(forms.High.Stripes, stripe => Assert.Equal(stripe3, stripe.Data.Length));
        }
    }

    [Fact]
    public void The_square_of_ten_is_figure_14()
    {
        string[] colours = [.. ReferenceValues.Lines("square-10-colours.txt").SelectMany(line => line.Split(' '))];
        Stripe[] diagonals = SquareLayout.Create(10).High.Stripes[20..];

        Assert.Equal(colours, Enumerable.Range(0, 100).Select(cell =>
            $"{diagonals.Index().Single(entry => entry.Item.Parity == cell || entry.Item.Data.Contains(cell)).Index}"));
        Assert.All(diagonals, stripe => Assert.Equal(0, stripe.Parity % 11));
        Assert.Equal(90, RobustnessTable.Quick(LayoutSpec.Parse("square:10").At(3)).Rows[4].FatalSets);
    }

    [Fact]
    public void Every_stated_tolerance_is_what_the_equations_give()
    {
        IEnumerable<string> specs = Enumerable.Range(2, 10).SelectMany(d => new[] { $"punctured:{d}", $"tuned:{d}", $"amended:{d}" })
            .Concat(Enumerable.Range(2, 14).Select(side => $"square:{side}"))
            .Concat(Enumerable.Range(2, 17).SelectMany(n => Enumerable.Range(1, n).Select(x => $"sspiral:{n},{x}")))
            .Concat(
            [
                "sspiral:72,48",
                "sspiral:128,3",
                "mirror:1",
                "mirror:5",
                "mirror-declustered:1",
                "mirror-declustered:6",
                "raid:3x4+1",
                "shared:1x2",
                "shared:4x6",
            ]);

        Assert.All(specs.SelectMany(spec => LayoutSpec.Parse(spec).Models), model =>
            Assert.Equal((model.Name, model.Tolerance), (model.Name, Enumeration.ProvenTolerance(new CheckMatrix(model.Equations)))));
    }

    [Theory]
    [InlineData("shared:1x2")]
    [InlineData("shared:1x4")]
    [InlineData("shared:2x7")]
    [InlineData("shared:3x4")]
    [InlineData("shared:5x2")]
    [InlineData("mirror:4")]
    [InlineData("mirror-declustered:4")]
    [InlineData("raid:3x3+1")]
    public void The_stored_equations_lose_just_the_sets_that_the_model_says(string spec)
    {
        LayoutModel model = LayoutSpec.Parse(spec).At();
        FailureSet byRule = model.NewFailureSet();
        var byEquations = new XorFailureSet(new CheckMatrix(model.Equations));
        var survivors = new System.Numerics.BigInteger[model.DeviceCount + 1];
        for (int bits = 0; bits < 1 << model.DeviceCount; bits++)
        {
            int[] failed = [.. Enumerable.Range(0, model.DeviceCount).Where(device => (bits >> device & 1) != 0)];
            Assert.Equal(byEquations.LosesData(failed), byRule.LosesData(failed));
            survivors[failed.Length] += byRule.LosesData(failed) ? 0 : 1;
        }

        Assert.Equal(survivors.TakeWhile(count => count > 0), model.CountSurvivors(CountingEffort.FirstSizes).BySize);
        Assert.Equal(model.DataDevices * model.Equations.RowsPerDevice, model.Equations.DataCells.Length);
    }

    [Fact]
    public void A_refused_device_leaves_the_failure_set_as_it_was()
    {
        LayoutModel model = LayoutSpec.Parse("shared:2x4").At();
        foreach (FailureSet failed in new[] { model.NewFailureSet(), new XorFailureSet(new CheckMatrix(model.Equations)) })
        {
            Assert.True(failed.TryAdd(0) && failed.TryAdd(1));
            Assert.False(failed.TryAdd(2));
            Assert.True(failed.TryAdd(4));
            Assert.False(failed.TryAdd(8));
            failed.RemoveLast();
            failed.RemoveLast();
            Assert.True(failed.TryAdd(8));
        }
    }

    [Theory]
    [InlineData("punctured:5", 8)]
    [InlineData("raid:5x8+3", 8)]
    [InlineData("mirror-declustered:3", 1)]
    [InlineData("shared:2x7", 6.4)]
    public void A_rebuild_reads_the_rest_of_one_stripe(string spec, double devices) =>
        Assert.Equal(devices, LayoutSpec.Parse(spec).At().RebuildReads, 12);
}
