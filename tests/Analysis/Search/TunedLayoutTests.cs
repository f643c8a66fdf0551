using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Search;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Tests.Search;

public sealed class TunedLayoutTests
{
    [Theory]
    [InlineData(3, 27, 24)]
    [InlineData(4, 78, 56)]
    [InlineData(5, 140, 98)]
    [InlineData(6, 267, 154)]
    [InlineData(7, 385, 214)]
    [InlineData(8, 620, 296)]
    [InlineData(9, 810, 360)]
    [InlineData(10, 1185, 465)]
    [InlineData(11, 1463, 561)]
    public void A_tuned_layout_has_no_fatal_triple_and_fewer_fatal_fours_at_the_same_puncture_cost(int d, int lawless, int tuned)
    {
        LayoutForms forms = LayoutSpec.Parse($"tuned:{d}").ToForms();
        long[] survivors = IndependentSets<ulong>.Count(new CheckMatrix(forms.High).Columns<ulong>(), maxSize: 4);

        Assert.Equal(Binomials.Choose(forms.High.DeviceCount, 3), survivors[3]);
        Assert.Equal(tuned, Binomials.Choose(forms.High.DeviceCount, 4) - survivors[4]);
        Assert.Equal(lawless, ColouringSearch.FatalSets(LayoutSpec.Parse($"punctured:{d}"), failures: 4));
        Assert.Equal(PuncturedLayout.Create(d).High.DataCells, forms.High.DataCells);
    }

    [Theory]
    [InlineData(4, 56)]
    [InlineData(7, 233)]
    public void A_short_search_beats_the_paper_with_equal_stripes_and_repeats_from_its_seed(int d, int atMost)
    {
        FoundColouring found = ColouringSearch.Run(d, rounds: 4, seed: 1);

        Assert.InRange(found.FatalFours, 1, atMost);
        Assert.All(found.Spec.ToForms().High.Stripes, stripe => Assert.Equal((2 * d) - 2, stripe.Data.Length));
        Assert.Equal(found.Letters, ColouringSearch.Run(d, rounds: 4, seed: 1).Letters);
    }
}
