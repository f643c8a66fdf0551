using XorPod.Benchmarks.Advice;

namespace XorPod.Client.Tests.Advice;

/// <summary>The first lives of the <c>advice</c> benchmark.</summary>
public class BoundTests
{
    private const int Lives = 500;

    [Theory]
    [InlineData("Early failures")]
    [InlineData("Wear-out")]
    [InlineData("Rot")]
    [InlineData("Slow repairs")]
    [InlineData("Banks")]
    public void No_more_is_lost_than_was_claimed(string world)
    {
        var trial = new AdviceTrial(Named(world), Lives);

        Assert.InRange(trial.Low.Seen + trial.High.Seen, 0, trial.Low.Claimed + trial.High.Claimed);
        Assert.True(trial.Low.Years + trial.High.Years > Lives, "Hardly anything was claimed.");
    }

    [Theory]
    [InlineData("Rot")]
    [InlineData("Slow repairs")]
    [InlineData("Banks")]
    public void Advice_that_counts_only_failures_is_found_out(string world)
    {
        var trial = new AdviceTrial(Named(world), Lives, countsOnlyFailures: true);

        Assert.True(trial.Low.Seen > trial.Low.Claimed, $"{trial.Low.Seen} losses against a claim of {trial.Low.Claimed}.");
    }

    private static World Named(string name) => World.All.Single(world => world.Name == name);
}
