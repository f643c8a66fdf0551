using XorPod.Simulator.Chips;
using XorPod.Simulator.Faults;

namespace XorPod.Store.Tests;

public class AccidentTests
{
    private const int Unused = 10;

    private static readonly Build Ten = new("punctured:2") { EmptySockets = 1 };

    [Fact]
    public void ShuffledChipsAreKnownByTheirLabels()
    {
        Rig rig = Rig.Formatted(Ten).Fill();
        rig.Enclosure.PowerOff();
        for (int socket = 0; socket < 10; socket++)
        {
            rig.Enclosure.Swap(socket, socket + 1);
        }

        rig.Restart().Verify().Expect(PodState.Healthy).Churn(40).Settle().Restart().Verify();
        Assert.Equal((0, 1, 0), (rig.Pod.Socket(Unused).Member, rig.Pod.Socket(0).Member, rig.Status().ChipFailures));
    }

    [Fact]
    public void ChipsSwappedWithThePowerOnAreFollowed()
    {
        Rig rig = Rig.Formatted(Ten).Fill();
        rig.Enclosure.Swap(2, 7);
        rig.Wait(TimeSpan.FromSeconds(3)).Churn(40).Settle().Verify().Expect(PodState.Healthy).Restart().Verify();
        Assert.Equal(7, rig.Pod.Socket(2).Member);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AStaleChipIsBroughtUpToDateAndNeverBelieved(bool afterSwitch)
    {
        Rig rig = Rig.Formatted(Ten with { Tolerance = 2 }).Fill(50);
        ChipModel stale = rig.Enclosure.CopyOf(3);
        _ = afterSwitch ? rig.SetTolerance(3).Settle() : rig.Churn(200);
        rig.Enclosure.Insert(3, stale);
        rig.Restart().Expect(PodState.Rebuilding).Verify().Settle().Expect(PodState.Healthy).Scrub().Settle().SurvivesItsTolerance();
    }

    [Fact]
    public void AReplacedChipThatComesBackIsLeftAside()
    {
        Rig rig = Rig.Formatted(Ten).Fill(50);
        ChipModel old = rig.Enclosure.Replace(3);
        rig.Rebuild().Settle().Churn(60).Enclosure.Insert(Unused, old);
        long programs = old.Counters.Programs;
        rig.Restart().Churn(60).Settle().Verify().Expect(PodState.Healthy);
        Assert.Equal((SocketState.Stale, programs), (rig.StateOf(Unused), old.Counters.Programs));
    }

    [Fact]
    public void AReplacedChipCanTakeItsPlaceBackInTheMiddleOfTheRebuild()
    {
        Rig rig = Rig.Formatted(Ten).Fill();
        ChipModel old = rig.Enclosure.Replace(3);
        rig.Rebuild().Step(20).Enclosure.Insert(3, old);
        rig.Restart().Rebuild().Settle().Verify().Expect(PodState.Healthy).SurvivesItsTolerance();
    }

    [Fact]
    public void ACloneIsNotUsedBesideItsOriginal()
    {
        Rig rig = Rig.Formatted(Ten).Fill(50);
        rig.Enclosure.Clone(4, Unused);
        byte[] clone = rig.Enclosure.Dump(Unused);
        rig.Restart().Churn(100).Settle().Restart().Verify().Expect(PodState.Healthy);
        Assert.Equal((SocketState.Online, SocketState.Duplicate), (rig.StateOf(4), rig.StateOf(Unused)));
        Assert.Equal(clone, rig.Enclosure.Dump(Unused));
    }

    [Fact]
    public void ACloneInAnotherMembersSocketDoesNotCountAsThatMember()
    {
        Rig rig = Rig.Formatted(Ten).Fill(50);
        rig.Enclosure.Clone(4, 2);
        Assert.Equal(2, rig.Restart().Verify().Churn(50).Verify().Expect(PodState.Degraded).Status().SafeFailures);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnotherArraysChipIsErasedOnlyWhenAsked(bool powerIsOn)
    {
        Rig rig = Rig.Formatted(Ten).Fill(50);
        rig.Enclosure.Insert(5, Rig.Formatted(Ten, seed: 2).Fill().Enclosure.CopyOf(5));
        byte[] foreign = rig.Enclosure.Dump(5);
        (powerIsOn ? rig.Wait(TimeSpan.FromSeconds(3)) : rig.Restart()).Churn(100).Settle().Verify().Expect(PodState.Degraded);

        rig.Refuses(Outcome.NoSpare, () => rig.Pod.Rebuild(acceptLoss: false));
        rig.Refuses(Outcome.ForeignChip, () => rig.Pod.AddSpare(5, overwrite: false));
        Assert.Equal(SocketState.Foreign, rig.StateOf(5));
        Assert.Equal(foreign, rig.Enclosure.Dump(5));
        rig.Must(() => rig.Pod.AddSpare(5, overwrite: true), "AddSpare").Settle().Restart().Verify().Expect(PodState.Healthy);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AWholeBankThatReturnsBringsTheArrayBack(bool acrossRestart)
    {
        Rig rig = Rig.Formatted(new Build("punctured:3", 128) { Spares = 1 }).Fill();
        int[] bank = [.. Enumerable.Range(0, 16)];
        (acrossRestart ? rig.Kill(bank).Restart() : rig.Kill(bank)).Settle().Expect(PodState.Lost);
        Assert.NotEqual(Outcome.Done, rig.TryWrite(0));

        rig.Revive(bank).Settle().Verify().Expect(PodState.Healthy).Churn(30).Restart().Verify();
        Assert.Equal((SocketState.Spare, 0), (rig.StateOf(21), rig.Status().ChipFailures));
    }

    [Fact]
    public void AFlappingChipCostsNoDataAndStartsNoSwitch()
    {
        Rig rig = Rig.Formatted(Ten with { Tolerance = 2 }).Fill(50);
        for (int flap = 0; flap < 40; flap++)
        {
            rig.Kill(6).Churn(3).Step(flap % 4).Revive(6).Churn(2).Step(flap % 7).Verify();
        }

        PodStatus status = rig.Settle().Expect(PodState.Healthy).SurvivesItsTolerance().Status();
        Assert.Equal((2, 0), (status.TargetTolerance, status.ChipFailures));
    }

    [Theory]
    [InlineData(VolumeModel.Zeros)]
    [InlineData(VolumeModel.Ones)]
    public void BlocksThatLookErasedOrZeroedAreData(int contents)
    {
        Rig rig = Rig.Formatted(Ten);
        Assert.All(Enumerable.Range(0, 30), block => Assert.Equal(Outcome.Done, rig.TryWrite(block, contents)));
        Assert.Equal(30, rig.Flush().Restart().SurvivesItsTolerance().Status().UsedBlocks);
    }

    [Fact]
    public void AFullArrayStillTrimsRebuildsAndSwitches()
    {
        Rig rig = Rig.Formatted(Ten with { Tolerance = 2 });
        int fits = rig.Status().HighToleranceCapacityBlocks;
        rig.Fill().Churn(300).Replace(0, 1).Rebuild().Settle().Verify().Expect(PodState.Healthy);
        rig.Trim(fits, rig.Pod.SizeBlocks - fits).SetTolerance(3).Churn(100).Settle().Churn(100).Restart().Verify();
        Assert.Equal((3, fits), (rig.Expect(PodState.Healthy).Status().Tolerance, rig.Status().UsedBlocks));
    }

    [Fact]
    public void WritingGoesOnAfterEveryChipHasRefusedItsPrograms()
    {
        Rig rig = Rig.Formatted(Ten).Fill(50).Write(0);
        SetFaults(rig, new ChipFaults { ProgramFailureRate = 1 });
        Assert.Equal(Outcome.WriteFailed, rig.TryFlush());

        SetFaults(rig, ChipFaults.None);
        rig.Verify().Churn(100).Settle().Verify().Restart().Verify().Expect(PodState.Healthy);
    }

    [Fact]
    public void ReadingGoesOnAfterEveryReadHasGlitched()
    {
        Rig rig = Rig.Formatted(Ten).Fill(50);
        SetFaults(rig, new ChipFaults { ReadGlitchRate = 1 });
        Assert.False(rig.TryRead(0));

        SetFaults(rig, ChipFaults.None);
        rig.Wait(TimeSpan.FromSeconds(11)).Settle().Verify().Churn(50).Restart().Verify().Expect(PodState.Healthy);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void AChipThatTakesNoWritesIsLeftBehind(bool isProtected, bool isStuck)
    {
        Rig rig = Rig.Formatted(Ten with { Spares = 1 }).Fill(50);
        rig.Enclosure[2].Faults = new ChipFaults { WriteProtected = isProtected, AlwaysBusy = isStuck };
        rig.Churn(100).Settle().Verify().Expect(PodState.Healthy);
        Assert.Equal(2, rig.Pod.Socket(Unused).Member);
    }

    [Fact]
    public void ASpellOfFailedProgramsCostsNoProtection()
    {
        Rig rig = Rig.Formatted(Ten with { ChipKiB = 2048 }).Fill().Churn(600);
        SetFaults(rig, new ChipFaults { ProgramFailureRate = 1 });
        Assert.All(Enumerable.Range(0, 20), block =>
            Assert.Equal(Outcome.WriteFailed, rig.TryWrite(block) is not Outcome.Done and var failure ? failure : rig.TryFlush()));

        SetFaults(rig, ChipFaults.None);
        PodStatus status = rig.Wait(TimeSpan.FromSeconds(15)).Settle().Churn(100).Settle().Restart().Verify().Expect(PodState.Healthy)
            .Status();
        Assert.Equal((3, 0, 0),
            (status.SafeFailures, status.ChipFailures, Enumerable.Range(0, 10).Sum(socket => rig.Pod.Socket(socket).BadExtents)));
    }

    [Fact]
    public void AChipIsTakenBackOnceItTakesWritesAgain()
    {
        Rig rig = Rig.Formatted(Ten).Fill(50);
        rig.Enclosure[2].Faults = new ChipFaults { WriteProtected = true };
        Assert.Equal(
            SocketState.Failing, rig.Churn(100).Settle().Wait(TimeSpan.FromMinutes(1)).Settle().Expect(PodState.Degraded).StateOf(2));

        rig.Enclosure[2].Faults = ChipFaults.None;
        rig.Restart().Wait(TimeSpan.FromMinutes(1)).Settle().Expect(PodState.Healthy).Without(0, 1, 3).Verify();
    }

    [Fact]
    public void TheSurvivorOfAMirrorMountsBesideBlankChipsButAStrayChipDoesNot()
    {
        Rig rig = Rig.Formatted(new Build("raid:1x1+1", 128) { Spares = 1 }).Fill().Replace(1, 2).Restart().Verify();
        rig.Enclosure.Insert(0, Rig.Formatted(new Build("sspiral:3,2")).Fill().Enclosure.CopyOf(0));
        Assert.Equal((Outcome.Unformatted, SocketState.Foreign), (rig.Restart().MountOutcome, rig.StateOf(0)));
    }

    private static void SetFaults(Rig rig, ChipFaults faults) => rig.Enclosure.Chips.ToList().ForEach(chip => chip.Faults = faults);
}
