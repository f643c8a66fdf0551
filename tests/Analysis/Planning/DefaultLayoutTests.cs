using XorPod.Analysis.Planning;

namespace XorPod.Analysis.Tests.Planning;

public sealed class DefaultLayoutTests
{
    [Fact]
    public void Every_number_of_chips_gets_a_storable_layout_and_never_less_protection_for_more_chips()
    {
        int tolerance = 1;
        for (int chips = 2; chips <= 256; chips++)
        {
            DefaultLayout choice = DefaultLayout.For(chips);
            Assert.Equal(chips, choice.Spec.ToForms().Low.DeviceCount + choice.Spares);
            Assert.InRange(choice.Spares, 0, chips / 2);
            Assert.InRange(choice.Spec.DefaultTolerance, tolerance, 3);
            tolerance = choice.Spec.DefaultTolerance;
        }
    }

    [Theory]
    [InlineData(2, null, "mirror:1")]
    [InlineData(4, null, "shared:1x3")]
    [InlineData(6, null, "sspiral:3,2")]
    [InlineData(8, null, "sspiral:4,3")]
    [InlineData(8, 2, "sspiral:4,2")]
    [InlineData(6, 1, "raid:1x5+1")]
    [InlineData(16, null, "square:3")]
    [InlineData(21, 2, "tuned:3")]
    [InlineData(21, 4, "dense:21")]
    [InlineData(70, 4, "dense:64")]
    [InlineData(24, null, "tuned:3")]
    [InlineData(64, null, "tuned:5")]
    [InlineData(256, null, "tuned:11")]
    public void The_choice_is_named_in_its_reason(int chips, int? tolerance, string spec)
    {
        DefaultLayout choice = DefaultLayout.For(chips, tolerance);

        Assert.Equal(spec, choice.Spec.Name);
        Assert.StartsWith(spec, choice.Reason);
    }

    [Theory]
    [InlineData(7, "on 3 of 6 and survives any 2 failures; the chip left over becomes a spare.")]
    [InlineData(21, "on 12 of 21, survives any 3 failures, and can switch to tolerance 2 in place.")]
    public void The_reason_is_a_sentence(int chips, string ending) => Assert.EndsWith(ending, DefaultLayout.For(chips).Reason);

    [Theory]
    [InlineData(1, null)]
    [InlineData(257, null)]
    [InlineData(6, 3)]
    [InlineData(11, 4)]
    [InlineData(21, 5)]
    public void What_cannot_be_met_is_refused(int chips, int? tolerance) =>
        Assert.Throws<ArgumentException>(() => DefaultLayout.For(chips, tolerance));
}
