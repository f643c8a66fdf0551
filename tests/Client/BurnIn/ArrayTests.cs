using XorPod.Client.BurnIn;
using XorPod.Core;
using XorPod.Core.BurnIn;
using XorPod.Core.Layouts;
using static XorPod.Client.Tests.BurnIn.BurnInRig;

namespace XorPod.Client.Tests.BurnIn;

/// <summary>Burn-in before, beside and on an array.</summary>
public sealed class ArrayTests
{
    [Theory]
    [InlineData("nor", 1 << 20)]
    [InlineData("nand", 2 << 20)]
    [InlineData("fram", 1 << 19)]
    public void Format_keeps_the_counts_and_refuses_a_bad_chip(string part, int chipBytes)
    {
        using var rig = new BurnInRig(part, chips: 7, chipBytes: chipBytes).With(6, new() { ProgramFailureRate = 0.02 });
        rig.Burn();
        ChipVerdict chip = rig.Burn(new BurnInOptions { Passes = 2 }, 0).Chips[0];
        Assert.Equal((7, 12), (chip.EraseCycles, chip.MaxEraseCount));
        Assert.InRange(rig.Enclosure[0].BlockErases.Max(), part == "fram" ? 0 : 10, 12);

        var refusal = Assert.Throws<PodRefusedException>(() =>
            rig.Pod.Format(new FormatPlan(SspiralLayout.Create(3, 2), [1, 2, 3, 4, 5, 6])));
        byte[] data = rig.FormatAndWrite(20);

        Assert.Equal((Outcome.UnsuitableChip, 6), (refusal.Code, refusal.Detail));
        rig.Enclosure.CutPower();
        rig.AssertHolds(data);
        Assert.True(rig.Pod.GetSockets()[0]
            is { State: SocketState.Online, BurnInVerdict: BurnInVerdict.Good, BurnInPasses: 3, MaxEraseCount: >= 12 and <= 15 });
    }

    [Fact]
    public void The_controller_itself_keeps_an_array_s_chips_from_an_ordinary_claim()
    {
        using BurnInRig rig = WithArray(out byte[] data);
        var bench = new Bench(rig.Pod);

        Assert.Equal(Outcome.ChipInUse, Assert.Throws<PodRefusedException>(() => bench.Claim([6, 3], overwrite: true)).Code);
        bench.Claim([6]);
        Assert.Equal(Outcome.Invalid, Assert.Throws<PodRefusedException>(() => bench.Run(TestAction.Erase, 0, [(3, 0, 4096)])).Code);
        Assert.Equal(Outcome.Invalid, Assert.Throws<PodRefusedException>(() => bench.Run(TestAction.Erase, 0, [(6, 100, 4096)])).Code);
        Assert.Equal(Outcome.Invalid, Assert.Throws<PodRefusedException>(() => bench.Run(TestAction.Erase, 0, [(6, 0, 1 << 19)])).Code);
        Assert.Equal(Outcome.NotClaimed, Assert.Throws<PodRefusedException>(() => new Bench(rig.Pod).Claim([6])).Code);
        Assert.Equal(SocketState.Testing, rig.Pod.GetSockets()[6].State);
        rig.Pod.Idle(TimeSpan.FromSeconds(11));
        Assert.Equal(Outcome.NotClaimed, Assert.Throws<PodRefusedException>(() => bench.Read(6, 0, 16)).Code);
        rig.AssertHolds(data);
    }

    [Fact]
    public void A_new_chip_is_tested_beside_a_live_array_and_joins_it_with_its_counts()
    {
        using BurnInRig rig = WithArray(out byte[] data);

        AssertOnly(rig.Burn(null, 6), BurnInVerdict.Good);
        rig.Pod.AddSpare(6);

        rig.AssertHolds(data);
        Assert.True(rig.Pod.GetSockets()[6] is { State: SocketState.Spare, BurnInVerdict: BurnInVerdict.Good, MaxEraseCount: 5 });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    [InlineData(150)]
    public void With_force_an_array_is_destroyed_and_its_wear_carries_on(int cutAt)
    {
        using BurnInRig rig = WithArray(out _);
        rig.Sim.Age([0], 0.1);
        Assert.Throws<PodRefusedException>(() => rig.Burn());
        rig.Enclosure.CutPowerAt(cutAt);

        BurnInResult result = rig.Burn(new BurnInOptions { Force = true });

        AssertOnly(result, BurnInVerdict.Good);
        Assert.InRange(result.Chips[0].MaxEraseCount, 10_006, 10_020);
        Assert.Equal(PodState.Unformatted, rig.Pod.GetStatus().State);
        Assert.All(rig.Pod.GetSockets().Take(7), socket => Assert.Equal(SocketState.Blank, socket.State));
    }

    [Theory]
    [InlineData("nor", 1 << 20)]
    [InlineData("nand", 2 << 20)]
    [InlineData("fram", 1 << 19)]
    public void The_non_destructive_form_finds_a_defect_in_free_space_and_keeps_the_data(string part, int chipBytes)
    {
        using var rig = new BurnInRig(part, chipBytes: chipBytes);
        byte[] data = rig.FormatAndWrite(20);
        int erasesBefore = rig.Pod.GetSockets()[0].MaxEraseCount;
        rig.With(4, new() { StuckBits = [new(rig.Enclosure[4].Part.RawBytes - 5000, 0x03, 0xFF)] });

        BurnInResult result = Exercise(rig);

        AssertOnly(result, part == "nand" ? BurnInVerdict.Suspect : BurnInVerdict.Bad, 4);
        rig.Enclosure.CutPower();
        rig.AssertHolds(data);
        Assert.Equal(PodState.Healthy, rig.Pod.GetStatus().State);
        Assert.InRange(rig.Pod.GetSockets()[0].MaxEraseCount, Math.Max(2, erasesBefore), erasesBefore + 4);
    }

    [Fact]
    public void The_non_destructive_form_keeps_the_data_through_power_cuts()
    {
        using BurnInRig rig = WithArray(out byte[] data);
        rig.Pod.AddSpare(6);
        long next = rig.Enclosure.Operations + 1;
        rig.Enclosure.OperationStarted = _ =>
        {
            if (rig.Enclosure.Operations == next)
            {
                next += 1500 + rig.Enclosure.Random.Below(1500);
                rig.Enclosure.CutPower();
            }
        };

        BurnInResult result = Exercise(rig);

        rig.Enclosure.OperationStarted = null;
        AssertOnly(result, BurnInVerdict.Good);
        Assert.True(rig.Sim.Boots > 5);
        rig.Enclosure.Kill(1);
        rig.AssertHolds(data);
    }

    private static BurnInRig WithArray(out byte[] data)
    {
        var rig = new BurnInRig("nor", chips: 7, chipBytes: 1 << 19);
        data = rig.FormatAndWrite();
        return rig;
    }

    private static BurnInResult Exercise(BurnInRig rig) => new ArrayExercise(rig.Pod, new BurnInOptions()).Run(() =>
    {
        rig.Pod.Scrub();
        rig.Sim.RunUntilIdle();
    });
}
