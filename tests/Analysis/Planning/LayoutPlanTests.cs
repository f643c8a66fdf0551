using XorPod.Analysis.Planning;

namespace XorPod.Analysis.Tests.Planning;

public sealed class LayoutPlanTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(37)]
    [InlineData(256)]
    public void Candidates_fit_the_chips_and_come_once_each_in_order_of_capacity(int chips)
    {
        var candidates = Candidates.For(chips).ToList();

        Assert.NotEmpty(candidates);
        Assert.All(candidates, candidate => Assert.InRange(candidate.Spec.ToForms().Low.DeviceCount, 2, chips));
        Assert.Distinct(candidates.Select(candidate => (candidate.Model.Name, candidate.Model.Tolerance)));
        Assert.Equal(chips - 1, candidates[0].Model.DataDevices);
        Assert.All(candidates.Zip(candidates.Skip(1)), pair => Assert.True(pair.First.Model.DataDevices >= pair.Second.Model.DataDevices));
    }
}
