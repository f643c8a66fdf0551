using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Tables;
using XorPod.Simulator.Faults;

namespace XorPod.Store.Tests;

/// <summary>Arrays whose journal can be stored on few chips or on none.</summary>
public class LifelineTests
{
    private static readonly ChipFaults NoProgram = new() { ProgramFailureRate = 1 };

    [Fact]
    public void MoreChipsAreReplacedThanTheArrayRemembers()
    {
        Rig rig = Rig.Formatted(new Build("tuned:3", 128) { EmptySockets = 21 }).Fill();
        Simulator.Chips.ChipModel[] chips = [.. rig.Enclosure.Chips];
        Array.ForEach(chips, chip => chip.Faults = NoProgram);

        Healing.RequireInPlaceOf(rig.Restart(), chips);

        rig.Flush().Without([.. Enumerable.Range(0, 21)]).Verify().Expect(PodState.Healthy);
    }

    [Fact]
    public void ARestartDoesNotForgetThatCommitsFail()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2")).Fill(50);
        rig.Enclosure.Chips.Take(8).ToList().ForEach(chip => chip.Faults = NoProgram);
        Assert.Equal(Outcome.WriteFailed, rig.Restart().TryWrite(0));

        Assert.Equal(Outcome.WriteFailed, rig.Restart().Status().Obstacle);
    }

    [Fact]
    public void ACutWhileChipsAreBroughtInLosesNothing()
    {
        Rig rig = Rig.Formatted(new Build("sspiral:3,2") { EmptySockets = 6 }).Fill(40);
        Simulator.Chips.ChipModel[] chips = [.. rig.Enclosure.Chips];
        Array.ForEach(chips, chip => chip.Faults = NoProgram);
        rig.Restart().Enclosure.OperationStarted = started =>
        {
            if (started.Socket >= chips.Length && rig.Enclosure.Operations % 7 == 0)
            {
                rig.Fork(rig.Enclosure.Operations).Verify();
            }
        };

        Healing.RequireInPlaceOf(rig, chips);

        Assert.All(chips, chip => Assert.Equal(-1, rig.Pod.Socket(chip.Socket).Member));
    }

    [Fact]
    public void ASegmentWithFewCopiesLimitsTheSafeFailures()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2")).Fill(50);
        Segment segment = rig.Pod.Mounted!.Journal.Segments[0];
        foreach (int copy in segment.Copies.Skip(2))
        {
            Core.Store.Media.Socket socket = rig.Pod.Mounted.Roster.SocketAt(copy)!;
            socket.Device!.StartProgram(Place.AddressOn(socket, copy), new byte[16], 0, 16);
        }

        Assert.Equal(1, rig.Wait(TimeSpan.FromSeconds(1)).Restart().Status().SafeFailures);
        Assert.Equal(3, rig.Settle().Status().SafeFailures);
    }

    [Fact]
    public void AFullArrayWhoseFreeBlocksHaveAllGoneBadStillTrims()
    {
        Rig rig = Rig.Formatted(new Build("sspiral:3,2", 2048) { Parts = [Build.Nand] }).Fill();
        ExtentTable extents = rig.Pod.Mounted!.Tables.Extents;
        for (int chip = 0; chip < 6; chip++)
        {
            foreach (int extent in Enumerable.Range(0, extents.PerChip).Where(extent => extents.IsFree(Place.Of(chip, extent))))
            {
                rig.Enclosure.MakeBad(chip, extent, marked: false);
            }
        }

        rig.Restart().Trim(0, 10).Flush().Restart().Verify();

        Assert.Equal(0, rig.Pod.CountUsed(0, 10));
    }

    [Theory]
    [InlineData("raid:1x3+1", 6)]
    [InlineData("raid:1x3+1", 9)]
    [InlineData("mirror:1", 7)]
    [InlineData("mirror:1", 9)]
    public void AWriteThatBadBlocksRefuseIsRememberedAndTrimmingStillWorks(string spec, int badBlocks)
    {
        int refusals = 0;
        for (int seed = 0; seed < 25; seed++)
        {
            Rig rig = Rig.Formatted(new Build(spec, 2048) { Parts = [Build.Nand] }, seed).Fill();
            foreach (int socket in Enumerable.Range(0, rig.Enclosure.SocketCount))
            {
                Enumerable.Range(0, 16).OrderBy(_ => rig.Random.NextBits()).Take(badBlocks).ToList()
                    .ForEach(block => rig.Enclosure.MakeBad(socket, block, marked: false));
            }

            if (Enumerable.Range(0, rig.Restart().Pod.SizeBlocks).All(block => rig.TryWrite(block) == Outcome.Done))
            {
                continue;
            }

            refusals++;
            if (rig.Restart().Verify().Status().State == PodState.Healthy)
            {
                rig.Write(0).Flush();
            }

            rig.Restart().Settle().Restart().Trim(0, 100).Flush().Restart().Verify();
        }

        Assert.True(refusals > 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SpareAndEvictChangeNothingWhileNoMemberTakesACommit(bool evicts)
    {
        Rig rig = Rig.Formatted(new Build("raid:1x3+1") { Blanks = 2 }).Fill();
        rig.Enclosure.Chips.Take(4).ToList().ForEach(chip => chip.Faults = NoProgram);

        Assert.Equal(Outcome.WriteFailed, evicts ? rig.Restart().Pod.Evict(2) : rig.Restart().Pod.AddSpare(5, overwrite: false));

        rig.Enclosure.Chips.ToList().ForEach(chip => chip.Faults = ChipFaults.None);
        rig.Restart().Write(0).Flush().Verify();
        Assert.All([4, 5], socket => Assert.Equal(SocketState.Blank, rig.StateOf(socket)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnEvictionPassesOverABadBlankChip(bool isCounterfeit)
    {
        Rig rig = Rig.Formatted(new Build("raid:1x3+1") { Blanks = 2 }).Fill();
        rig.Enclosure[4].Faults = isCounterfeit ? new ChipFaults { RealBytes = 128 << 10 } : NoProgram;

        rig.Must(() => rig.Pod.Evict(0), "Evict").Settle().Expect(PodState.Healthy);

        Assert.Equal(0, rig.Pod.Socket(5).Member);
        Assert.Equal(4, Assert.Single(rig.Events(Core.Health.EventKind.ChipRejected)).Socket);
    }

    [Fact]
    public void ABlankChipThatIsSmallerThanItSaysIsPassedOver()
    {
        Rig rig = Rig.Formatted(new Build("raid:1x3+1") { Blanks = 2 }).Fill().Kill(1);
        rig.Enclosure[4].Faults = new ChipFaults { WrapBytes = 128 << 10 };

        rig.Rebuild().Settle().Restart().Expect(PodState.Healthy).Without(0).Verify();

        Assert.Equal((-1, BurnInVerdict.Bad), (rig.Pod.Socket(4).Member, rig.Pod.Socket(4).BurnInVerdict));
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(0.95)]
    public void NoBlockIsGivenUpForReadsThatOnlyGlitch(double rate)
    {
        Rig rig = Rig.Formatted(new Build("sspiral:3,2")).Fill(40);
        rig.Enclosure.Chips.Take(4).ToList().ForEach(chip => chip.Faults = new ChipFaults { ReadGlitchRate = rate });
        Rig.Patiently(rig.Pod.Scrub);
        rig.Step(300).ReadAll();
        rig.Step(300).Enclosure.Chips.ToList().ForEach(chip => chip.Faults = ChipFaults.None);

        Healing.RequireByItself(rig);

        Assert.Empty(rig.ReadAll());
    }

    [Fact]
    public void ClearedErrorsAreNoticedAgainWhenThereIsANewOne()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2")).Fill();
        rig.Enclosure.Rot(1, bits: 12);
        rig.Scrub().Settle().Must(rig.Pod.Clear, "Clear");
        Assert.True(rig.Restart().Pod.Socket(1).ErrorsAreCleared);

        rig.Enclosure.Rot(1, bits: 12);

        Assert.False(rig.Scrub().Settle().Restart().Pod.Socket(1).ErrorsAreCleared);
    }
}
