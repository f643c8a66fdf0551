using XorPod.Simulator.Chips;
using XorPod.Simulator.Faults;

namespace XorPod.Store.Tests;

public class PowerCutTests
{
    private static readonly Build Smallest = Build.Catalogue[0];

    public static TheoryData<int> Builds => [.. Enumerable.Range(0, Build.Catalogue.Count)];

    public static TheoryData<string> Sweeps => [.. Jobs.SweepsOf(Smallest).Select(part => part.Name)];

    [Theory]
    [MemberData(nameof(Builds))]
    public void ARandomLifeLosesNothing(int seed)
    {
        var run = new RandomRun(seed);
        run.Run();
        Assert.True(run.Cuts > 100);
    }

    [Theory]
    [MemberData(nameof(Sweeps))]
    public void InterruptedWorkLosesNothing(string name)
    {
        var sweep = new Sweep(Smallest, seed: 1, stride: 7, recoveryStride: 5);
        Jobs.SweepsOf(Smallest).Single(part => part.Name == name).Run(sweep);
        Assert.True(sweep.Cuts + sweep.Kills > 10);
    }

    [Theory]
    [InlineData("rebuild")]
    [InlineData("raise")]
    [InlineData("scrub")]
    public void WorkFinishesUnderFrequentResets(string name)
    {
        Rig rig = Scenario.Named(name).Ready(new Build("punctured:2"), degraded: false, seed: 1);
        _ = name switch { "rebuild" => rig.Replace(1).Rebuild(), "raise" => rig.SetTolerance(3), _ => rig.Scrub() };
        int resets = 0;
        for (; rig.Status() is var status && status.RebuildWork + status.SwitchWork + status.ScrubWork > 0 && resets < 200; resets++)
        {
            rig.Enclosure.CutPowerAt(name == "raise" ? 1000 : 350);
            Assert.True(Record.Exception(rig.Settle) is null or PowerCutException);
            rig.Restart();
        }

        Assert.InRange(resets, 2, 199);
        Assert.Equal(3, rig.Verify().Expect(PodState.Healthy).Status().SafeFailures);
    }

    [Fact]
    public void CutsInsideEveryCollectionDoNotUseUpAFullArraysReserve()
    {
        Rig rig = Rig.Formatted(Smallest).Fill().Churn(30);
        for (int cut = 0; cut < 150; cut++)
        {
            rig.Enclosure.CutPowerAt(1 + rig.Random.Below(700));
            Assert.Throws<PowerCutException>(() => rig.Churn(100));
            rig.Restart();
        }

        rig.Verify().Churn(50).Verify().Expect(PodState.Healthy);
    }

    [Fact]
    public void ACommitThatOnlyAnAbsentChipHoldsIsWholeWhenTheChipReturns()
    {
        Rig rig = Rig.Formatted(new Build("sspiral:3,2")).Fill(50).Restart().Write(0, 3);
        ChipModel[] beforeCommit = [.. Enumerable.Range(1, 5).Select(rig.Enclosure.CopyOf)];
        Assert.Equal(Outcome.Done, rig.Pod.Flush());
        for (int operation = 1; operation < 60; operation++)
        {
            Rig torn = rig.Fork(operation, fork =>
            {
                Enumerable.Range(1, 5).ToList().ForEach(socket => fork.Insert(socket, beforeCommit[socket - 1].Copy()));
                fork.Kill(0);
            });
            torn.Enclosure.CutPowerAt(operation);
            Assert.Throws<PowerCutException>(() => torn.Write(9, 3));
            torn.Enclosure.Revive(0);
            torn.Restart().Verify();
        }
    }

    [Fact]
    public void IdleWritesAreFlushedWithNoHost()
    {
        Rig rig = Rig.Formatted(Smallest).Write(0, 2).Settle().Wait(TimeSpan.FromSeconds(6)).Settle();
        rig.Model.Flushed();
        Assert.Equal(2, rig.Restart().Verify().Status().UsedBlocks);
    }
}
