using XorPod.Core.Health;

namespace XorPod.Store.Tests;

public class RebuildTests
{
    [Fact]
    public void ASpareTakesOverByItself()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2") { Spares = 1 }).Fill().Kill(4).Settle().Expect(PodState.Healthy);
        Assert.Equal((4, 3), (rig.Pod.Socket(10).Member, rig.Status().SafeFailures));
        Assert.Single(rig.Events(EventKind.RebuildFinished));
        rig.Without(0, 1, 2).Verify();
    }

    [Fact]
    public void AnEvictedChipIsCopiedOutWithoutReadingTheOthers()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2") { Spares = 1 }).Fill();
        long[] before = rig.BytesRead;
        rig.Must(() => rig.Pod.Evict(0), "Evict").Settle().Expect(PodState.Healthy);
        long[] read = [.. rig.BytesRead.Zip(before, (now, then) => now - then)];

        Assert.True(read[1..10].Max() < read[0] / 4);
        Assert.Equal(SocketState.Stale, rig.StateOf(0));
        rig.Without(0, 1, 2, 3).Verify();
    }

    [Theory]
    [InlineData("rotate", 13)]
    [InlineData("draid", 13)]
    [InlineData("g-sodp", 31)]
    public void SpareSpaceAbsorbsADeadChipOfAFullArray(string placement, int members)
    {
        var build = new Build(members == 13 ? "punctured:2" : "mirror:2") { Placement = placement, Members = members, SpareSpace = 1 };
        Rig rig = Rig.Formatted(build).Fill().Churn(100);
        int tolerance = rig.Status().Tolerance;
        Assert.Equal(tolerance, rig.Kill(5).Settle().Churn(200).Settle().Expect(PodState.Healthy).Status().SafeFailures);
        rig.Without([.. Enumerable.Range(6, tolerance)]).Verify();
        rig.Replace(5).Rebuild().Settle().Churn(50).Restart().Verify().Expect(PodState.Healthy);
        Assert.Equal(0, rig.Status().MissingMembers);
    }

    [Fact]
    public void TheMostExposedGroupsAreRebuiltFirst()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2") { Placement = "rotate", Members = 24, SpareSpace = 2 }).Fill().Kill(0, 8);
        int work = rig.Status().RebuildWork;
        Assert.Equal(1, rig.Status().SafeFailures);
        while (rig.Status().SafeFailures == 1)
        {
            Assert.True(rig.Pod.Step());
        }

        Assert.True(rig.Status().RebuildWork > work / 2);
    }

    [Fact]
    public void ARebuildReadsOneStripePerBlockAndSkipsUnusedSpace()
    {
        const int Bands = 12;
        const int Replaced = 4;
        Rig rig = Rig.Formatted(new Build("punctured:3", 2048)).Write(0, 12 * Bands).Flush().Replace(Replaced);
        long before = rig.Rebuild().BytesRead.Where((_, socket) => socket != Replaced).Sum();
        long read = rig.Settle().BytesRead.Where((_, socket) => socket != Replaced).Sum() - before;
        int stripe = rig.Pod.Layout.High.Stripes.Where(stripe => stripe.Parity == Replaced || stripe.Data.Contains(Replaced))
            .Min(stripe => stripe.Data.Length);
        Assert.InRange(read / (double)(Bands * Pod.BlockBytes), stripe, stripe + 0.9);
    }

    [Fact]
    public void SpareSpaceStillCountsAfterOneDeathTooMany()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2", 512) { Placement = "draid", Members = 13, SpareSpace = 3 }).Fill().Churn(100);
        int[] safe = [.. ((int[])[12, 5, 10, 2, 7, 0])
            .Select(socket => rig.Kill(socket).Settle().Churn(150).Restart().Settle().Verify().Status().SafeFailures)];
        Assert.Equal([3, 3, 3, 2, 1], safe[..5]);
    }

    [Fact]
    public void TheJournalOutlastsTheSpareSpaceAndTheTolerance()
    {
        Rig rig = Rig.Formatted(new Build("raid:1x8+1", 512) { Placement = "draid", Members = 16, SpareSpace = 5 }).Fill();
        Array.ForEach([0, 5, 10, 15, 4, 9], socket => rig.Kill(socket).Settle());
        rig.Restart().Verify().Expect(PodState.Degraded);
    }
}
