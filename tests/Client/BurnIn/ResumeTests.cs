using XorPod.Client.BurnIn;
using XorPod.Core;
using XorPod.Simulator.Faults;
using static XorPod.Client.Tests.BurnIn.BurnInRig;

namespace XorPod.Client.Tests.BurnIn;

public sealed class ResumeTests
{
    [Theory]
    [InlineData("nor")]
    [InlineData("nand")]
    [InlineData("pcm")]
    [InlineData("fram")]
    public void After_a_power_cut_a_new_run_gives_the_same_verdicts_and_counts_all_wear(string part)
    {
        BurnInRig NewRig(int seed) => new BurnInRig(part, chips: 2, seed, part == "nand" ? 1 << 19 : 1 << 16)
            .With(1, new() { StuckBits = [new(0xF100, 0xFF, 0xFF)] });
        using BurnInRig whole = NewRig(0);
        whole.Burn();
        long operations = whole.Enclosure.Operations;
        var random = new Random(1);
        for (int cut = 0; cut < Trials; cut++)
        {
            // Labels are written at the start and at the end, so half of the cuts fall there.
            long operation = (cut % 4) switch
            {
                0 => 1 + (cut / 4 % 12),
                1 => operations - (cut / 4 % 16),
                _ => random.NextInt64(1, operations),
            };
            using BurnInRig rig = NewRig(cut);
            rig.BurnUntilCut(operation);

            BurnInResult result = rig.Burn();

            Assert.True(
                result.Interruption is null
                    && result.Chips is [{ Verdict: BurnInVerdict.Good, Labelled: true }, { Defect: Defect.StuckBit, Labelled: true }],
                $"Cut {cut} at {operation} of {operations}: {result.Interruption} {string.Join(' ', result.Chips.AsEnumerable())}");

            // Nothing can count the erase that makes room for a chip's very first label.
            Assert.InRange(rig.Pod.GetSockets()[0].MaxEraseCount, rig.Enclosure[0].BlockErases.Max() - (operation <= 4 ? 1 : 0), 14);
        }
    }

    [Fact]
    public void A_resumed_run_repeats_one_zone_and_keeps_its_number_of_passes()
    {
        var options = new BurnInOptions { Passes = 2 };
        using var whole = new BurnInRig("nor", chips: 2, chipBytes: 1 << 20);
        whole.Burn(options);
        using var rig = new BurnInRig("nor", chips: 2, chipBytes: 1 << 20);

        BurnInResult stopped = rig.BurnUntilCut(whole.Enclosure.Operations * 2 / 3, options);
        BurnInResult result = rig.Burn();

        Assert.All(stopped.Chips, chip => Assert.Equal(BurnInVerdict.Unknown, chip.Verdict));
        AssertOnly(result, BurnInVerdict.Good);
        Assert.Equal((true, 2, 2), (result.Resumed, result.Passes, result.Chips[0].Passes));
        Assert.InRange(rig.BytesProgrammed - whole.BytesProgrammed, 0, 2 * (130 << 10));
    }

    [Fact]
    public void Chips_that_changed_sockets_during_a_run_are_tested_afresh()
    {
        using var rig = new BurnInRig("nor", chips: 3);
        rig.BurnUntilCut(2500);
        rig.Enclosure.Swap(0, 2);

        AssertOnly(rig.Burn(), BurnInVerdict.Good);
    }

    [Fact]
    public void Restart_ignores_an_unfinished_run_but_not_its_wear()
    {
        using var rig = new BurnInRig("nor", chips: 2);
        rig.BurnUntilCut(3000);

        BurnInResult result = rig.Burn(new BurnInOptions { Restart = true });

        Assert.False(result.Resumed);
        Assert.True(result.Chips[0].MaxEraseCount >= rig.Enclosure[0].BlockErases.Max()
            && result.Chips[0].MaxEraseCount > result.Chips[0].EraseCycles);
    }

    [Fact]
    public void One_run_rides_out_power_cuts_resets_and_a_noisy_line()
    {
        using var rig = new BurnInRig("nor", chips: 4).With(1, new() { RealBytes = 128 << 10 });
        rig.Sim.Line.Faults = new LineFaults { DropRate = 1e-4, FlipRate = 1e-4, Chatter = true };
        rig.Enclosure.OperationStarted = _ =>
            (rig.Enclosure.Operations switch { 1500 => rig.Enclosure.CutPower, 5000 => rig.Sim.Reset, _ => (Action?)null })?.Invoke();

        AssertOnly(rig.Burn(), BurnInVerdict.Bad, 1);
        Assert.Equal(3, rig.Sim.Boots);
    }

    [Fact]
    public void A_pulled_cable_ends_the_run_as_unfinished_and_a_chip_swapped_in_meanwhile_is_spared()
    {
        using var rig = new BurnInRig("nor", chips: 3);
        rig.Enclosure.OperationStarted = _ => rig.Sim.Line.Faults = new LineFaults { Unplugged = rig.Enclosure.Operations >= 2000 };
        Assert.IsType<PodUnreachableException>(rig.Burn(new BurnInOptions { Wait = TimeSpan.Zero }).Interruption);
        rig.Enclosure.OperationStarted = null;
        rig.Sim.Line.Faults = new LineFaults();
        rig.Enclosure.Replace(2);
        rig.Enclosure[2].Array.Raw.Write(0, "somebody's data"u8);

        Assert.Equal(Outcome.ForeignChip, Assert.Throws<PodRefusedException>(() => rig.Burn()).Code);
        Assert.Equal(0, rig.Enclosure[2].Counters.Erases);
        Assert.True(rig.Burn(null, 0, 1) is { Resumed: true, Chips: [{ Verdict: BurnInVerdict.Good }, { Verdict: BurnInVerdict.Good }] });
    }

    [Fact]
    public void Chips_that_all_fall_silent_at_once_are_not_condemned()
    {
        using var rig = new BurnInRig("nor", chips: 3);
        rig.Enclosure.OperationStarted = _ =>
        {
            for (int socket = 0; socket < 3 && rig.Enclosure.Operations == 2000; socket++)
            {
                rig.Enclosure.Kill(socket);
            }
        };

        BurnInResult result = rig.Burn(new BurnInOptions { Wait = TimeSpan.Zero });

        Assert.Contains("power supply", result.Interruption!.Message);
        Assert.All(result.Chips, chip => Assert.Equal(BurnInVerdict.Unknown, chip.Verdict));
        Array.ForEach([0, 1, 2], rig.Enclosure.Revive);
        AssertOnly(rig.Burn(), BurnInVerdict.Good);
    }
}
