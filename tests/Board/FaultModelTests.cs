using System.Numerics;
using XorPod.Core.Chips;
using XorPod.Simulator;
using XorPod.Simulator.Faults;

namespace XorPod.Board.Tests;

/// <summary>Each fault of docs/fault-model.md, as a driver sees it.</summary>
public class FaultModelTests
{
    private static readonly byte[] Page = ChipWork.Pattern(256);
    private static readonly byte[] Sector = ChipWork.Pattern(4096);

    [Fact]
    public void Seeds_tear_a_program_in_every_way_and_only_ever_clear_its_own_bits()
    {
        HashSet<string> seen = [];
        for (int seed = 0; seed < 200; seed++)
        {
            ChipWork work = Torn(seed, erase: false);
            byte[] read = work.Read(0, 256);
            int wrong = BitsApart(read, Page);
            int good = read.AsSpan().CommonPrefixLength(Page);
            seen.Add(Wavers(work, 256) ? "wavers" : wrong == 0 ? "whole" : IsBlank(read) ? "blank" : IsBlank(read[good..]) ? "prefix"
                : wrong <= 4 ? "nearly" : good >= 16 ? "good header" : BitsApart(read, ChipWork.Blank(256)) <= 4 ? "barely" : "scattered");
            Assert.Equal(Page, read.Zip(Page, (one, other) => (byte)(one & other)));
            Assert.True(IsBlank(work.Read(256, 256)));
        }

        Assert.Equal(["barely", "blank", "good header", "nearly", "prefix", "scattered", "wavers", "whole"], seen.Order());
    }

    [Fact]
    public void Seeds_tear_an_erase_in_every_way()
    {
        HashSet<string> seen = [];
        for (int seed = 0; seed < 200; seed++)
        {
            ChipWork work = Torn(seed, erase: true);
            byte[] read = work.Read(0, 4096);
            string kind = Wavers(work, 4096) ? "wavers" : read.SequenceEqual(Sector) ? "untouched" : BitsApart(read, Sector) <= 4 ? "barely"
                : read.AsSpan().CommonPrefixLength(Sector) >= 16 ? "good header"
                : read[..4] is [0, 0, 0, 0] ? "zeroed" : IsBlank(read) ? "blank" : "partly";
            if (kind == "blank")
            {
                work.Program(0, Sector);
                kind = Wavers(work, 4096) ? "falsely blank" : kind;
                work.Erase(0, 4096);
                work.Program(0, Sector);
                Assert.False(Wavers(work, 4096));
            }

            seen.Add(kind);
        }

        Assert.Equal(["barely", "blank", "falsely blank", "good header", "partly", "untouched", "wavers", "zeroed"], seen.Order());
    }

    [Fact]
    public void A_fork_is_torn_while_the_original_runs_on()
    {
        var enclosure = SimulatedEnclosure.Of(1, 64 << 10);
        enclosure.ForcedTear = TearKind.Scattered;
        SimulatedEnclosure fork = null;
        enclosure.OperationStarted = _ => fork = enclosure.Fork(7);
        var work = new ChipWork(enclosure.Boot());

        work.Program(0, Page);

        Assert.Equal(Page, work.Read(0, 256));
        Assert.InRange(BitsApart(Page, new ChipWork(fork.Boot()).Read(0, 256)), 300, 700);
    }

    [Fact]
    public void Programs_and_erases_fail_while_reporting_success()
    {
        (SimulatedEnclosure enclosure, ChipWork work) = With(new() { EraseFailureRate = 1 });
        work.Program(0, Sector);
        Assert.Equal(ChipResult.Done, work.Erase(0, 4096));
        Assert.False(IsBlank(work.Read(0, 4096)));

        enclosure[0].Faults = new() { ProgramFailureRate = 1 };
        Assert.Equal(ChipResult.Done, work.Program(8192, Page));
        Assert.NotEqual(Page, work.Read(8192, 256));
    }

    [Fact]
    public void A_weak_bit_wavers_a_glitch_passes_and_rot_stays()
    {
        (SimulatedEnclosure enclosure, ChipWork work) = With(new() { WeakBitRate = 1 });
        work.Program(0, Page);
        Assert.True(Wavers(work, 256));

        enclosure[0].Faults = new() { ReadGlitchRate = 1 };
        work.Program(4096, Sector);
        Assert.Equal(1, BitsApart(Sector, work.Read(4096, 4096)));
        Assert.Equal(Sector, enclosure.Dump(0)[4096..8192]);

        enclosure[0].Faults = new() { RotRate = 1 };
        work.Read(4096, 4096);
        Assert.Equal(1, BitsApart(Sector, enclosure.Dump(0)[4096..8192]));

        byte[] before = enclosure.Dump(0);
        enclosure.Rot(0, bits: 5);
        Assert.Equal(5, BitsApart(before, enclosure.Dump(0)));
    }

    [Fact]
    public void A_write_lands_at_the_wrong_address_or_on_the_wrong_chip()
    {
        (SimulatedEnclosure enclosure, ChipWork work) = With(new() { WrongAddressRate = 1 });
        Assert.Equal(ChipResult.Done, work.Program(0, Page));
        Assert.True(enclosure.Dump(0).AsSpan().IndexOf(Page) >= 256);

        (enclosure, work) = With(new() { WrongChipRate = 1 });
        Assert.Equal(ChipResult.Done, work.Program(0, Page));
        Assert.True(IsBlank(enclosure.Dump(0)));
        Assert.Equal(Page, enclosure.Dump(1)[..256]);

        (enclosure, work) = With(ChipFaults.None);
        enclosure.Bridge(0, 1);
        work.Program(0, Page);
        Assert.Equal(Page, enclosure.Dump(1)[..256]);
    }

    [Fact]
    public void A_chip_sticks_dies_or_goes_and_comes_back_during_a_write()
    {
        Assert.Equal(ChipResult.Busy, With(new() { StuckBusyRate = 1 }).Work.Program(0, Page));

        foreach (bool returns in (bool[])[true, false])
        {
            (SimulatedEnclosure enclosure, ChipWork work) = With(returns ? new() { VanishRate = 1 } : new() { DeathRate = 1 });
            Assert.Equal(ChipResult.Silent, work.Program(0, Page));
            enclosure.Clock.Advance(TimeSpan.FromSeconds(10));
            Assert.Equal(returns, work.Chip.Responds());
        }
    }

    [Fact]
    public void A_counterfeit_wraps_drops_writes_erases_the_wrong_size_or_has_stuck_bits()
    {
        ChipWork work = With(new() { WrapBytes = 64 << 10 }).Work;
        work.Program(64 << 10, Page);
        Assert.Equal(Page, work.Read(0, 256));

        work = With(new() { RealBytes = 64 << 10 }).Work;
        Assert.Equal(ChipResult.Done, work.Program(64 << 10, Page));
        Assert.True(IsBlank(work.Read(64 << 10, 256)));

        work = With(new() { EraseScale = 2 }).Work;
        work.Program(4096, Page);
        work.Erase(0, 4096);
        Assert.True(IsBlank(work.Read(4096, 256)));

        Assert.Equal([0xFF, 0xEF], With(new() { StuckBits = [new(1, 0x10, 0)] }).Work.Read(0, 2));
    }

    [Fact]
    public void Worn_cells_lose_bits_over_the_years_and_new_ones_do_not()
    {
        int BitsLost(double wear)
        {
            (SimulatedEnclosure enclosure, ChipWork work) = With(ChipFaults.None);
            work.Program(0, ChipWork.Pattern(128 << 10));
            byte[] before = enclosure.Dump(0);
            enclosure.Wear(0, wear);
            enclosure[0].Retain(years: 20);
            return BitsApart(before, enclosure.Dump(0));
        }

        Assert.Equal(0, BitsLost(0.4));
        Assert.InRange(BitsLost(1), 3, 20);
    }

    [Fact]
    public void A_run_with_every_fault_replays_from_its_seed()
    {
        (byte[] Bytes, long Nanoseconds, long Faults) Run(int seed)
        {
            SimulatedEnclosure enclosure = Bench.Chips(seed: seed);
            var controller = new SimulatedController(enclosure);
            controller.Pod.Format(Bench.Plan());
            enclosure[2].Faults = enclosure[5].Faults = ChipFaults.None.WithAllRates(0.02);
            for (int block = 0; block < 100; block++)
            {
                controller.Pod.Write(block, Sector, 0);
            }

            controller.Run(TimeSpan.FromSeconds(20));
            return ([.. enclosure.Dump(2), .. enclosure.Dump(5)], enclosure.Clock.Nanoseconds,
                enclosure.Chips.Sum(chip => chip.Counters.Faults));
        }

        var (first, again, other) = (Run(1), Run(1), Run(2));

        Assert.True(first.Faults > 0 && first.Bytes.SequenceEqual(again.Bytes));
        Assert.Equal(first.Nanoseconds, again.Nanoseconds);
        Assert.NotEqual(first.Nanoseconds, other.Nanoseconds);
    }

    private static (SimulatedEnclosure Enclosure, ChipWork Work) With(ChipFaults faults)
    {
        var enclosure = SimulatedEnclosure.Of(2, 128 << 10);
        var work = new ChipWork(enclosure.Boot());
        enclosure[0].Faults = faults;
        return (enclosure, work);
    }

    private static ChipWork Torn(int seed, bool erase)
    {
        var enclosure = SimulatedEnclosure.Of(1, 64 << 10, seed: seed);
        var work = new ChipWork(enclosure.Boot());
        work.Program(0, erase ? Sector : []);
        enclosure.CutPowerAt(1);
        Assert.Throws<PowerCutException>(() => erase ? work.Erase(0, 4096) : work.Program(0, Page));
        return new ChipWork(enclosure.Boot());
    }

    private static bool Wavers(ChipWork work, int count) =>
        Enumerable.Range(0, 16).Select(_ => Convert.ToHexString(work.Read(0, count))).Distinct().Count() > 1;

    private static bool IsBlank(byte[] bytes) => !bytes.AsSpan().ContainsAnyExcept((byte)0xFF);

    private static int BitsApart(byte[] one, byte[] other) =>
        one.Zip(other, (left, right) => BitOperations.PopCount((uint)(left ^ right))).Sum();
}
