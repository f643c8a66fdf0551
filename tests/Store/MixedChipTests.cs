using XorPod.Simulator;
using XorPod.Simulator.Parts;

namespace XorPod.Store.Tests;

public class MixedChipTests
{
    [Fact]
    public void ChipsOfDifferentSizesReportTheirUnusedSpace()
    {
        Rig rig = new(
            new SimulatedEnclosure([.. Enumerable.Range(0, 6)
                .Select(socket => PartCatalog.Get(socket < 2 ? "mx25l12833f" : "gd25q128e", socket == 0 ? 1 << 20 : 256 << 10))]),
            new VolumeModel(0));
        rig.Format(new Build("sspiral:3,2").Plan());
        rig.Fill().Churn(50).SurvivesItsTolerance();
        Assert.Equal((768 << 10, 0), (rig.Pod.Socket(0).UnusedBytes, rig.Pod.Socket(1).UnusedBytes));
    }

    [Fact]
    public void NandBadBlocksAreAvoidedAndItsCorrectionsCounted()
    {
        var build = new Build("sspiral:3,2", 4096) { Parts = [Build.Nand] };
        SimulatedEnclosure enclosure = build.NewEnclosure(6, seed: 1);
        enclosure.MarkFactoryBad(1, block: 0);
        enclosure.MarkFactoryBad(1, block: 5);
        var rig = new Rig(enclosure, new VolumeModel(0));
        rig.Format(build.Plan());
        enclosure[2].Faults = enclosure[2].Faults with { BadBlocks = [7] };
        rig.Fill().Churn(1000).Settle().Enclosure.Rot(3, bits: 20);
        rig.Scrub().Settle().Restart().Verify().Expect(PodState.Healthy);

        Assert.Equal((2, 1), (rig.Pod.Socket(1).BadExtents, rig.Pod.Socket(2).BadExtents));
        Assert.True(rig.Pod.Socket(3).CorrectedErrors > 0);
        Assert.Equal(0, rig.Pod.Socket(4).CorrectedErrors);
    }

    [Theory]
    [InlineData("shared:2x9", 2048)]
    [InlineData("mirror-declustered:9", 1024)]
    [InlineData("raid:1x1+1", 128)]
    [InlineData("tuned:6", 192)]
    public void AnOddShapeThatFormatAcceptsCanBeFilledAndOverwritten(string spec, int chipKiB)
    {
        Rig rig = Rig.Formatted(new Build(spec, chipKiB)).Fill().Churn(100).Replace(0).Rebuild().Settle().Restart();
        Assert.Equal(rig.Pod.SizeBlocks, rig.Verify().Expect(PodState.Healthy).Status().UsedBlocks);
    }

    [Fact]
    public void AVolumeAboveFourGibibytesHoldsItsLastBlock()
    {
        Rig rig = Rig.Formatted(new Build("punctured:5", 128 << 10) { Parts = [Build.Nand] });
        int last = rig.Pod.SizeBlocks - 1;
        Assert.True((long)last * Pod.BlockBytes > 4L << 30);
        int[] blocks = [0, last - (1 << 20), 1 << 20, last];
        Array.ForEach(blocks, block => rig.Write(block));
        Assert.True(blocks.All(rig.Flush().Kill(0, 1, 2).Restart().TryRead));
    }

    [Fact]
    public void WornOutChipsAreWrittenUntilTheyAreReplaced()
    {
        Rig rig = Rig.Formatted(new Build("sspiral:3,2", 4096) { Parts = [Build.Nand], EmptySockets = 1 });
        rig.Enclosure.Chips.Take(2).ToList().ForEach(chip => chip.Faults = chip.Faults with { BadBlocks = [10, 13, 16, 19] });
        Enumerable.Range(0, 100).ToList().ForEach(_ => rig.Write(0, 90).Flush().Settle());
        Assert.Equal((SocketState.Failing, SocketState.Failing, 2), (rig.StateOf(0), rig.StateOf(1), rig.Status().SafeFailures));

        rig.SurvivesItsTolerance().Replace(6).Rebuild().Settle().Verify().Expect(PodState.Healthy);
        Assert.Equal((SocketState.Stale, 0), (rig.StateOf(0), rig.Pod.Socket(6).Member));
    }
}
