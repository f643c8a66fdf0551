using XorPod.Analysis.Layouts;
using XorPod.Analysis.Lifetime;

namespace XorPod.Analysis.Tests.Lifetime;

public class PolicyRunTests
{
    private static readonly LayoutModel Low = LayoutSpec.Parse("tuned:3").At(2);

    [Fact]
    public void The_firmware_raises_the_tolerance_at_the_third_failure_in_its_window_and_holds_it_while_they_are_there()
    {
        var run = new PolicyRun(new TolerancePolicy(Low, ReviewHours: 100, _ => true), raisingHours: 10);

        bool[] foundLow = [.. ((double[])[50, 150, 160, 170, 175, 185]).Select(run.Fail)];

        Assert.Equal([false, true, true, true, true, false], foundLow);
        Assert.Equal(70 + 100, run.Finish(1000));
    }

    [Fact]
    public void The_host_sees_the_counts_as_they_stood_at_each_review()
    {
        List<ServiceRecord> seen = [];
        var run = new PolicyRun(
            new TolerancePolicy(Low, ReviewHours: 500, record => { seen.Add(record); return record.Failures == 0; }),
            raisingHours: 10);

        run.Fail(600);

        Assert.Equal(500, run.Finish(1600));
        Assert.Equal([new(500, 0, 0, false, null), new(1000, 1, 1, true, 500), new(1500, 1, 0, false, 500)], seen);
    }
}
