namespace XorPod.Store.Tests;

public class SwitchTests
{
    [Theory]
    [InlineData("punctured:2")]
    [InlineData("square:2")]
    public void ProtectionHoldsAtEveryStepOfASwitchThatServesWrites(string spec)
    {
        Rig rig = Rig.Formatted(new Build(spec) { Tolerance = 2 }).Fill(35).SetTolerance(3);
        int chips = rig.Enclosure.SocketCount;
        int steps = 0;
        for (; rig.Status().Tolerance == 2; steps++)
        {
            rig.Expect(PodState.Reconfiguring).Step(1).Churn(steps % 5 == 0 ? 1 : 0).Verify();
            rig.Without(rig.Random.Below(chips), rig.Random.Below(chips)).Verify();
        }

        Assert.True(steps > 10);
        rig.Flush().SurvivesItsTolerance();
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(11)]
    public void EachSizeOfLayoutLosesChipsAndPunctures(int d)
    {
        Rig rig = Rig.Formatted(new Build($"punctured:{d}", 512) { Tolerance = 2 }).Fill(d == 11 ? 8 : 30);
        rig.Kill(1).Replace(2).Rebuild().SetTolerance(3).Settle().Replace(1).Rebuild().Settle().Expect(PodState.Healthy);
        Assert.Equal(3, rig.Status().SafeFailures);
        rig.Without(0, 3, 2 * d).Verify();
    }

    [Fact]
    public void LoweringProgramsOnlyMetadataAndGrowsTheVolume()
    {
        Rig rig = Rig.Formatted(new Build("punctured:3")).Fill();
        PodStatus before = rig.Status();
        long programmed = rig.BytesProgrammed;
        PodStatus after = rig.SetTolerance(2).Settle().Status();

        Assert.InRange(rig.BytesProgrammed - programmed, 1, 2 * Pod.BlockBytes);
        Assert.Equal((before.LowToleranceCapacityBlocks, before.LowToleranceCapacityBlocks), (after.CapacityBlocks, after.SizeBlocks));
        rig.Without(0, 7, 14).Verify();
        rig.Write(before.SizeBlocks, after.SizeBlocks - before.SizeBlocks).Churn(200).Restart().Verify();
    }

    [Fact]
    public void TheSizeNeverShrinks()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2") { Tolerance = 2 });
        int size = rig.Pod.SizeBlocks;
        PodStatus status = rig.Write(size - 1).SetTolerance(3).Settle().Verify().Status();
        Assert.Equal(size, status.SizeBlocks);
        Assert.True(status.CapacityBlocks < size);
    }
}
