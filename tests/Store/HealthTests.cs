using XorPod.Core.Health;
using XorPod.Simulator.Faults;

namespace XorPod.Store.Tests;

public class HealthTests
{
    private static readonly Build AtTwo = new("punctured:2") { Tolerance = 2 };

    [Fact]
    public void CountsPolicyAndEventsSurviveRestartsAndChipLoss()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2")).SetPolicy(new Policy { WearPercent = 42 }).Fill().Churn(200);
        rig.Enclosure.Rot(5, bits: 5);
        rig.Scrub().Settle().Kill(6).Settle().Revive(6).Settle();
        SocketStatus[] before = [.. Enumerable.Range(0, 10).Select(rig.Pod.Socket)];
        Rig moved = rig.Without(0, 1, 5);

        Assert.True(before[5].ReadErrors > 0 && before[6].Failures == 1 && before[0].MaxEraseCount > 2);
        Assert.All(before, then =>
            Assert.Equivalent(new { then.MaxEraseCount, then.ReadErrors, then.Failures }, moved.Pod.Socket(then.Socket)));
        Assert.Equal(42, moved.Pod.Policy.WearPercent);
        Assert.Equal(6, Assert.Single(moved.Events(EventKind.ChipMissing)).Socket);
    }

    [Fact]
    public void EraseCountsMatchWhatTheChipsWentThrough()
    {
        Rig rig = Rig.Formatted(AtTwo).Fill().Churn(500).Replace(3).Rebuild().Settle().Churn(100).Restart();
        Assert.All(rig.Enclosure.Chips, chip => Assert.InRange(chip.BlockErases.Max() - rig.Pod.Socket(chip.Socket).MaxEraseCount, 0, 1));
    }

    [Fact]
    public void WearRaisesTheToleranceAndKeepsItRaised()
    {
        Rig rig = Rig.Formatted(AtTwo).Fill(50);
        rig.Enclosure.RatedCycles = 10;
        Assert.Equal(2, rig.Restart().Settle().Status().TargetTolerance);

        Assert.Equal(3, rig.Churn(1500).Settle().Verify().Status().Tolerance);
        Assert.Equal((int)Trigger.Wear, Assert.Single(rig.Events(EventKind.SwitchStarted)).Detail);
        rig.Refuses(Outcome.PolicyForbids, () => rig.Pod.SetTolerance(2));
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(20, 2)]
    public void FailuresCountOnlyWithinTheWindow(int daysApart, int tolerance)
    {
        Rig rig = Rig.Formatted(AtTwo).Fill(50);
        for (int socket = 0; socket < 3; socket++)
        {
            Assert.Equal(2, rig.Status().TargetTolerance);
            rig.Wait(TimeSpan.FromDays(daysApart)).Kill(socket).Settle().Replace(socket).Rebuild().Settle().Restart();
        }

        Assert.Equal((tolerance, 3), (rig.Verify().Status().Tolerance, rig.Status().ChipFailures));
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 3)]
    public void SlowingErasesStartASwitchButOneOutlierDoesNot(int slowChips, int tolerance)
    {
        Rig rig = Rig.Formatted(AtTwo).Fill(50);
        rig.Enclosure.Chips.Take(slowChips).ToList().ForEach(chip => chip.Faults = new ChipFaults { Slowness = 2.5 });
        Assert.Equal(tolerance, rig.Churn(300).Settle().Verify().Status().Tolerance);
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 3)]
    public void GrowingErrorsStartASwitchButOneOutlierDoesNot(int rottingChips, int tolerance)
    {
        Rig rig = Rig.Formatted(AtTwo).SetPolicy(new Policy { Errors = 5 }).Fill(50);
        Enumerable.Range(0, rottingChips).ToList().ForEach(socket => rig.Enclosure.Rot(socket, bits: 30));
        Assert.Equal(tolerance, rig.Scrub().Settle().Verify().Status().Tolerance);
    }

    [Fact]
    public void ASwitchThatDoesNotFitRaisesAnAlarmUntilRoomIsMade()
    {
        Rig rig = Rig.Formatted(AtTwo).SetPolicy(new Policy { Failures = 2 }).Fill().Replace(0, 1).Rebuild().Settle();
        int blocks = rig.Wait(TimeSpan.FromDays(90)).Settle().Restart().Settle().Status().AlarmBlocksToFree;
        Assert.Equal(rig.Status().UsedBlocks - rig.Status().HighToleranceCapacityBlocks, blocks);
        Assert.Single(rig.Events(EventKind.SwitchBlocked));

        PodStatus status = rig.Trim(0, blocks).Flush().Settle().Verify().Status();
        Assert.Equal((3, 0), (status.Tolerance, status.AlarmBlocksToFree));
    }

    [Fact]
    public void AHotSpotWearsEveryBlockWithinATenthOfTheMean()
    {
        Rig rig = Rig.Formatted(new Build("sspiral:3,2")).Fill(80);
        for (int round = 0; round < 2500; round++)
        {
            rig.WriteRandomly(4, 6).Flush();
        }

        int[] erases = [.. rig.Verify().Enclosure.Chips.SelectMany(chip => chip.BlockErases)];
        Assert.All(erases, count => Assert.InRange(count / erases.Average(), 0.9, 1.1));
    }

    [Fact]
    public void AnIdleArrayAndAReadOnlyMountWriteNothing()
    {
        Rig rig = Rig.Formatted(AtTwo).Fill().Settle();
        long operations = rig.Enclosure.Operations;
        rig.Restart().Verify().Wait(TimeSpan.FromMinutes(30)).Settle().Status();
        Assert.Equal(operations, rig.Enclosure.Operations);
    }
}
