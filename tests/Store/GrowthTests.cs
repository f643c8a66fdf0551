using XorPod.Core.Health;
using XorPod.Simulator.Parts;

namespace XorPod.Store.Tests;

public class GrowthTests
{
    private static readonly Build Ten = new("punctured:2") { Blanks = 11 };

    public static TheoryData<int> Builds => [.. Enumerable.Range(0, Growing.Catalogue.Count)];

    [Theory]
    [MemberData(nameof(Builds))]
    public void AWellUsedArrayGrowsUnderWritesWithItsProtectionKept(int index)
    {
        Build build = Growing.Catalogue[index];
        Rig rig = Growing.ScenarioOf(build).Ready(build, degraded: false, seed: index);
        foreach (string spec in build.GrowsTo)
        {
            PodStatus before = rig.Status();
            int protection = Math.Min(before.Tolerance, rig.Grow(spec).Status().TargetTolerance);
            for (PodStatus now = rig.Status(); now.GrowthWork > 0; now = rig.Churn(1).Step(4).Status())
            {
                Assert.Equal(PodState.Reconfiguring, now.State);
                Assert.InRange(now.Tolerance, protection, now.SafeFailures);
            }

            Assert.True(rig.Restart().Verify().Expect(PodState.Healthy).Status().SizeBlocks >= before.SizeBlocks);
            StatusAudit.RequireSafeFailures(rig);
        }

        rig.Fill().Churn(30).Restart().Verify().Expect(PodState.Healthy);
        Assert.Equal(build.GrowsTo.Length, rig.Events(EventKind.GrowthFinished).Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void CutsAndDeathsDuringAGrowthLoseNothing(int index)
    {
        foreach ((_, Action<Sweep> run) in Jobs.SweepsOf(Growing.Catalogue[index]))
        {
            var sweep = new Sweep(Growing.Catalogue[index], seed: 1, stride: 211, recoveryStride: 3);
            run(sweep);
            Assert.True(sweep.Cuts + sweep.Kills > 0);
        }
    }

    [Fact]
    public void WholeGroupsAreNotMovedOntoALayoutThatLacksSeveralChips()
    {
        Rig rig = Rig.Formatted(Ten).Fill().Grow("tuned:3");
        int work = rig.Status().GrowthWork;

        PodStatus held = rig.Kill(10, 11).Restart().Settle().Status();

        Assert.Equal((work, true, 0), (held.GrowthWork, held.GrowthIsStopped, held.RebuildWork));
        rig.Enclosure.Replace(10);
        rig.Enclosure.Replace(11);
        rig.Restart().Rebuild().Settle().Verify().Expect(PodState.Healthy);
    }

    [Fact]
    public void ReplacedChipsOfTheFormerLayoutAreMissedOnlyOnceTheyLeave()
    {
        Rig rig = Rig.Formatted(new Build("mirror:1") { Blanks = 4 }).Fill();
        rig.Must(() => rig.Pod.Evict(0), "Evict").Settle().Grow("raid:1x3+1").Settle();
        rig.Must(() => rig.Pod.Evict(1), "Evict").Settle();

        Assert.False(rig.Restart().Status().MayBeStale);
        Assert.True(rig.Without(0).Status().MayBeStale);
    }

    [Fact]
    public void EveryTripleMayDieInTheMiddle()
    {
        Rig rig = Rig.Formatted(Ten with { Blanks = 2 }).Fill(60).Grow("flat:12").Step(12);

        Assert.InRange(rig.Status().GrowthWork, 2, rig.Status().GrowthGroups - 1);
        rig.SurvivesItsTolerance();
    }

    [Fact]
    public void TheNewRoomCanBeFilledBeforeTheDataHasMoved()
    {
        Rig rig = Rig.Formatted(Ten).Fill().Churn(100).Grow("tuned:3");

        rig.Fill().Churn(100).Settle().Restart().Verify().Expect(PodState.Healthy);

        Assert.Equal(rig.Status().CapacityBlocks, rig.Status().UsedBlocks);
    }

    [Fact]
    public void TheOldChipsAloneNeverPassForTheArray()
    {
        Rig rig = Rig.Formatted(Ten).Fill(50).Grow("tuned:3").Trim(0, 20).Flush();

        PodStatus alone = rig.Without([.. Enumerable.Range(10, 11)]).Status();

        Assert.Equal(PodState.Lost, alone.State);
    }

    [Fact]
    public void ASpareTakesOverInTheMiddle()
    {
        Rig rig = Rig.Formatted(Ten with { Spares = 1 }).Fill().Grow("tuned:3").Step(10);

        rig.Kill(3).Step(3).Expect(PodState.Rebuilding).Settle().Expect(PodState.Healthy).Verify();

        StatusAudit.RequireSafeFailures(rig);
        Assert.Equal((3, 0), (rig.Status().SafeFailures, rig.Status().GrowthWork));
    }

    [Fact]
    public void DataIsNotMovedToWhereItWouldHaveNoProtection()
    {
        Rig rig = Rig.Formatted(new Build("raid:1x3+1") { Blanks = 3 }).Fill().Grow("raid:1x5+1");
        int work = rig.Status().GrowthWork;

        Assert.Equal(work, rig.Kill(5).Settle().Expect(PodState.Degraded).Status().GrowthWork);
        Assert.True(rig.Status().GrowthIsStopped);
        Assert.Equal(0, rig.Rebuild().Settle().Expect(PodState.Healthy).Verify().Status().GrowthWork);
    }

    [Fact]
    public void BlocksThatAreLostInAFormerGroupFailByNameAndTheGrowthEnds()
    {
        Rig rig = Rig.Formatted(new Build("mirror:2") { Blanks = 6 }).Fill().Grow("punctured:2");
        rig.Enclosure.Rot(0, bits: 400);
        rig.Enclosure.Rot(1, bits: 400);
        List<int> lost = rig.Fork(1).ReadAll();

        PodStatus status = rig.Settle().Restart().Status();

        Assert.NotEmpty(lost);
        Assert.Equal(lost, rig.ReadAll());
        Assert.Equal((lost.Count, 0), (status.LostBlocks, status.GrowthWork));
    }

    [Fact]
    public void TheToleranceRisesDuringAGrowthAndIsReportedOnlyAtTheEnd()
    {
        Rig rig = Rig.Formatted(Ten with { Tolerance = 2 }).Fill().Grow("tuned:3").Step(10).SetTolerance(3);
        for (PodStatus now = rig.Status(); now.GrowthWork + now.SwitchWork > 0; now = rig.Step(1).Status())
        {
            Assert.Equal(2, now.Tolerance);
        }

        Assert.Equal((3, 3), (rig.Verify().Status().Tolerance, rig.Status().SafeFailures));
    }

    [Fact]
    public void LargerChipsAreTakenUpWithoutMovingDataAndASmallSpareIsLetGo()
    {
        var build = new Build("sspiral:3,2", 512) { FirstChipKiB = 256, EmptySockets = 1 };
        Rig rig = Rig.Formatted(build).Fill().WithLargerChips(build);
        rig.Enclosure.Replace(6, PartCatalog.Get(Build.Nor, 256 << 10));
        PodStatus before = rig.Restart().Must(() => rig.Pod.AddSpare(6, overwrite: false), "AddSpare").Status();
        long programmed = rig.BytesProgrammed;

        PodStatus after = rig.Grow("sspiral:3,2").Settle().Verify().Status();

        Assert.True(after.CapacityBlocks > 2 * before.CapacityBlocks);
        Assert.True(rig.BytesProgrammed - programmed < before.UsedBlocks * Pod.BlockBytes / 2);
        Assert.Equal((0, SocketState.Blank), (after.Spares, rig.StateOf(6)));
    }

    [Fact]
    public void AnArrayOfSmallExtentsGrowsOntoFarLargerChipsAndThenOntoMore()
    {
        var build = new Build("raid:1x2+1", 8192) { FirstChipKiB = 512, Blanks = 1 };
        Rig rig = Rig.Formatted(build).WithLargerChips(build).Grow("raid:1x2+1").Fill();
        int blocks = rig.Status().UsedBlocks;

        // Every step of this touches as many groups as it can, and the last one empties them all.
        for (int first = 0; first < 6; first++)
        {
            Enumerable.Range(0, blocks / 6).ToList().ForEach(group => rig.Trim((6 * group) + first, 1));
        }

        rig.Fill(20).Grow("raid:1x3+1").Settle().Restart().Verify().Expect(PodState.Healthy);
        Assert.True(blocks > 2500, $"{blocks} blocks");
    }

    [Fact]
    public void ABlankChipThatFailsIsRefusedBeforeAnyMemberIsWritten()
    {
        Rig rig = Rig.Formatted(Ten).Fill(20).Restart();
        rig.Enclosure[20].Faults = new Simulator.Faults.ChipFaults { ProgramFailureRate = 1 };
        long ProgrammedOnMembers() => rig.Enclosure.Chips.Take(10).Sum(chip => chip.Counters.BytesProgrammed);
        long before = ProgrammedOnMembers();

        Assert.Equal(Outcome.UnsuitableChip, rig.TryGrow(Growing.PlanFor(rig, "tuned:3")));

        Assert.Equal((before, 20, SocketState.Blank), (ProgrammedOnMembers(), rig.Pod.Detail, rig.StateOf(10)));
    }

    [Fact]
    public void ALargerChipThatIsCounterfeitIsNotGrownInto()
    {
        var build = new Build("sspiral:3,2", 512) { FirstChipKiB = 256 };
        Rig rig = Rig.Formatted(build).Fill().WithLargerChips(build);
        rig.Enclosure[2].Faults = new Simulator.Faults.ChipFaults { WrapBytes = 256 << 10 };

        rig.Restart().Refuses(Outcome.UnsuitableChip, () => rig.Pod.Grow(Growing.PlanFor(rig, "sspiral:3,2")));
    }

    [Theory]
    [InlineData(Build.Nor)]
    [InlineData(Build.Pcm)]
    public void ALargerChipWhoseEndStoresNothingIsNotGrownInto(string part)
    {
        var build = new Build("sspiral:3,2", 512) { FirstChipKiB = 256, Parts = [part] };
        Rig rig = Rig.Formatted(build).Fill().WithLargerChips(build);
        rig.Enclosure[2].Faults = new Simulator.Faults.ChipFaults { RealBytes = 384 << 10 };

        Assert.Equal(Outcome.UnsuitableChip, rig.Restart().TryGrow(Growing.PlanFor(rig, "sspiral:3,2")));

        rig.Restart().Verify().Expect(PodState.Healthy);
    }

    [Fact]
    public void RefusalsChangeNothing()
    {
        Rig rig = Rig.Formatted(Ten).Fill().Restart();
        Outcome Grow(string spec) => rig.Pod.Grow(Growing.PlanFor(rig, spec));

        rig.Refuses(Outcome.NothingToGain, () => Grow("punctured:2"));
        rig.Refuses(Outcome.Invalid, () => Grow("mirror:2"));
        rig.Refuses(Outcome.Invalid, () => rig.Pod.Grow(new FormatPlan(rig.Pod.Layout, [.. Enumerable.Range(1, 10)])));
        rig.Refuses(Outcome.OutgrowsExtents, () => Grow("mirror-declustered:5"));

        rig.Enclosure.Insert(15, Rig.Formatted(new Build("mirror:2"), seed: 2).Fill().Enclosure.CopyOf(0));
        rig.Restart().Refuses(Outcome.ForeignChip, () => Grow("tuned:3"));

        rig.Replace(15).Kill(2).Refuses(Outcome.Degraded, () => Grow("flat:12"));
        rig.Revive(2).Settle().Grow("flat:12").Refuses(Outcome.Reconfiguring, () => Grow("flat:14"));
    }

    [Fact]
    public void ALayoutThatHoldsLessIsRefusedUntilTheDataFits()
    {
        Rig rig = Rig.Formatted(new Build("raid:1x9+1")).Fill();
        rig.Refuses(Outcome.DoesNotFit, () => rig.Pod.Grow(Growing.PlanFor(rig, "punctured:2")));
        int size = rig.Pod.SizeBlocks;

        rig.Trim(0, (int)(rig.Pod.Detail / Pod.BlockBytes)).Grow("punctured:2").Settle().Verify().Expect(PodState.Healthy);

        Assert.Equal((size, 3), (rig.Pod.SizeBlocks, rig.Status().Tolerance));
    }

    [Fact]
    public void AHeapThatIsTooSmallIsRefused()
    {
        Rig rig = Rig.Formatted(Ten).Fill(20);
        rig.Enclosure.HeapBytes = rig.Status().HeapBytes;

        rig.Restart().Refuses(Outcome.HeapTooSmall, () => rig.Pod.Grow(Growing.PlanFor(rig, "tuned:3")));
    }
}
