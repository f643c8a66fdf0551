using XorPod.Simulator;

namespace XorPod.Store.Tests;

public class RefusalTests
{
    private static readonly Build Ten = new("punctured:2");

    [Fact]
    public void ASwitchThatDoesNotFitNamesTheBytesToFree()
    {
        Rig rig = Rig.Formatted(Ten with { Tolerance = 2 }).Fill();
        rig.Refuses(Outcome.DoesNotFit, () => rig.Pod.SetTolerance(3));
        int blocks = (int)(rig.Pod.Detail / Pod.BlockBytes);

        rig.Trim(0, blocks - 1).Flush().Refuses(Outcome.DoesNotFit, () => rig.Pod.SetTolerance(3));
        Assert.Equal(3, rig.Trim(blocks - 1, 1).SetTolerance(3).Settle().Verify().Status().Tolerance);
    }

    [Fact]
    public void BlocksPastTheEndAreRefused()
    {
        Rig rig = Rig.Formatted(Ten);
        byte[] block = new byte[Pod.BlockBytes];
        foreach (int outside in (int[])[-1, rig.Pod.SizeBlocks, int.MaxValue])
        {
            rig.Refuses(Outcome.OutOfRange, () => rig.Pod.Write(outside, block, 0));
            rig.Refuses(Outcome.OutOfRange, () => rig.Pod.Read(outside, block, 0));
            rig.Refuses(Outcome.OutOfRange, () => rig.Pod.Trim(outside, 1));
        }

        rig.Refuses(Outcome.OutOfRange, () => rig.Pod.Trim(1, int.MaxValue));
    }

    [Fact]
    public void AFullArrayRefusesOnlyNewBlocks()
    {
        Rig rig = Rig.Formatted(Ten with { Tolerance = 2 }).SetTolerance(3).Settle().Fill();
        int beyond = rig.Status().CapacityBlocks;
        rig.Refuses(Outcome.Full, () => rig.TryWrite(beyond));
        rig.Churn(200).Trim(0, 1).Write(beyond).Flush().Restart().Verify();
    }

    [Fact]
    public void FormatRefusesTooFewChips()
    {
        Rig rig = Unformatted(Ten.NewEnclosure(10, seed: 1)).Kill(9);
        rig.Refuses(Outcome.TooFewChips, () => rig.Pod.Format(Ten.Plan()));
        rig.Refuses(Outcome.TooFewChips, () => rig.Pod.Format(new FormatPlan(Ten.Plan().Layout, [0, 1, 2])));
    }

    [Fact]
    public void FormatOverwritesAnArrayOnlyWhenAsked()
    {
        Rig rig = Rig.Formatted(Ten).Fill();
        FormatPlan plan = Ten.Plan();
        rig.Refuses(Outcome.ArrayExists, () => rig.Pod.Format(plan));
        rig.Verify();

        plan.Overwrite = true;
        rig.Format(plan);
        Assert.Equal(0, rig.Restart().Verify().Status().UsedBlocks);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0x1000)]
    [InlineData(0x20000)]
    public void FormatRefusesAChipWithOtherData(int address)
    {
        SimulatedEnclosure enclosure = Ten.NewEnclosure(10, seed: 1);
        enclosure[4].Array.Raw.Write(address, "Somebody's boot loader"u8);
        Rig rig = Unformatted(enclosure);
        rig.Refuses(Outcome.ForeignChip, () => rig.Pod.Format(Ten.Plan()));
        Assert.Equal(4, rig.Pod.Detail);
    }

    [Fact]
    public void AnArrayThatDoesNotFitTheHeapIsRefusedAtFormatAndAtMount()
    {
        Rig rig = Rig.Formatted(Ten);
        int needed = rig.Status().HeapBytes;
        rig.Enclosure.HeapBytes = needed - 1;
        Assert.Equal((Outcome.HeapTooSmall, needed), (rig.Restart().MountOutcome, rig.Pod.Detail));

        FormatPlan plan = Ten.Plan();
        plan.Overwrite = true;
        rig.Refuses(Outcome.HeapTooSmall, () => rig.Pod.Format(plan));
    }

    [Fact]
    public void ToleranceIsNotLoweredWhileDegraded()
    {
        Rig rig = Rig.Formatted(Ten).Fill(30).Kill(0).Settle();
        rig.Refuses(Outcome.Degraded, () => rig.Pod.SetTolerance(2));
        rig.Refuses(Outcome.NotAdjustable, () => rig.Pod.SetTolerance(4));
    }

    [Fact]
    public void ASmallerArrayIsMountedInPlaceOfTheOneThatItOverwrote()
    {
        Rig rig = Rig.Formatted(new Build("punctured:3", 128)).Fill();
        FormatPlan plan = new Build("sspiral:3,2").Plan();
        plan.Overwrite = true;
        rig.Format(plan);
        Assert.Equal(6, rig.Restart().Verify().Status().Members);
    }

    private static Rig Unformatted(SimulatedEnclosure enclosure) => new(enclosure, new VolumeModel(0));
}
