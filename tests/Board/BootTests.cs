using XorPod.Client;
using XorPod.Core;
using XorPod.Simulator;
using XorPod.Simulator.Chips;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Machine;
using XorPod.Simulator.Parts;

namespace XorPod.Board.Tests;

/// <summary>What a board can bring to a boot.</summary>
public class BootTests
{
    [Fact]
    public void Chips_that_a_reset_left_in_power_down_are_found()
    {
        using Bench bench = new Bench(Bench.Board(BoardKind.Breadboard)).Filled();
        bench.Idle(2);
        Assert.All(bench.Enclosure.Chips, chip => Assert.True(chip.IsAsleep));

        bench.Controller.Reset();

        bench.AssertDataIsWhole();
        Assert.Equal(PodState.Healthy, bench.Host.GetStatus().State);
    }

    [Fact]
    public void Chips_that_a_reset_left_in_four_byte_mode_are_found()
    {
        PartModel part = PartCatalog.Get("nor", 1 << 20) with { FourByte = FourByteSupport.Mode, HasReset = false };
        var enclosure = new SimulatedEnclosure([.. Enumerable.Repeat(part, Bench.Members)]) { Kind = BoardKind.Breadboard };
        using Bench bench = new Bench(enclosure).Filled();
        bench.Enclosure.Chips.Cast<NorModel>().ToList().ForEach(chip => chip.InFourByteMode = true);

        bench.Controller.Reset();

        bench.AssertDataIsWhole();
        Assert.Equal(PodState.Healthy, bench.Host.GetStatus().State);
    }

    [Theory]
    [InlineData(0x00, SocketState.Unsupported)]
    [InlineData(0xFF, SocketState.Empty)]
    public void A_bus_stuck_at_one_level_is_not_written_to_and_the_array_returns_with_the_repair(byte level, SocketState shown)
    {
        SimulatedEnclosure enclosure = Bench.Chips(count: 16);
        using Bench bench = new Bench(enclosure, new BoardSettings()).Filled();
        long operations = enclosure.Operations;
        enclosure.Wiring = new Wiring { StuckMiso = level };
        bench.Controller.Reset();

        bench.Idle(15);
        Assert.All(bench.Host.GetSockets(), socket => Assert.Equal(shown, socket.State));
        Assert.Throws<PodRefusedException>(bench.AssertDataIsWhole);
        Assert.Equal(operations, enclosure.Operations);

        enclosure.Wiring = new Wiring();
        bench.Idle(25);
        bench.AssertDataIsWhole();
        Assert.Equal((PodState.Healthy, 3), (bench.Host.GetStatus().State, bench.Controller.Boots));
    }

    [Fact]
    public void A_busy_bit_that_no_reset_frees_is_freed_by_cycling_the_chips_power()
    {
        SimulatedEnclosure enclosure = Bench.Chips("mx25l12805d");
        var work = new ChipWork(enclosure.Boot(), 4);
        enclosure.ForcedTear = TearKind.Untouched;
        enclosure[4].Faults = new ChipFaults { StuckBusyRate = 1 };
        work.Chip.StartErase(0, 4096);
        enclosure[4].Faults = ChipFaults.None;

        using var bench = new Bench(enclosure);

        Assert.All(bench.Host.GetSockets(), socket => Assert.Equal(SocketState.Blank, socket.State));
        bench.AssertWatchdogWasFed();
    }

    [Fact]
    public void A_chip_that_stays_busy_is_named_and_the_others_serve()
    {
        using Bench bench = new Bench().Filled();
        bench.Enclosure[4].Faults = new ChipFaults { AlwaysBusy = true };

        bench.Controller.Reset();

        bench.AssertDataIsWhole();
        Assert.Contains("stays busy", bench.Host.GetSockets()[4].Refusal);
        bench.AssertWatchdogWasFed();
    }

    [Theory]
    [InlineData(6, 0xF8, 8)]
    [InlineData(10, 0xF0, 16)]
    [InlineData(21, 0xE0, 24)]
    [InlineData(21, 0x00, 24)]
    [InlineData(55, 0x00, 56)]
    [InlineData(253, 0x00, 256)]
    public void Sockets_are_counted_so_that_no_chip_shows_twice(int chips, int unwiredLines, int sockets)
    {
        var enclosure = SimulatedEnclosure.Of(chips, 64 << 10);
        enclosure.Wiring = new Wiring { UnwiredAddressMask = unwiredLines };

        using var bench = new Bench(enclosure, new BoardSettings());

        Assert.Equal(sockets, bench.Host.GetSockets().Count);
        Assert.Equal(chips, bench.Host.GetSockets().Count(socket => socket.State == SocketState.Blank));
        bench.AssertWatchdogWasFed();
    }

    [Theory]
    [InlineData(1_000)]
    [InlineData(111_000)]
    public void A_small_heap_refuses_to_format_or_mount_and_writes_nothing(int heapBytes)
    {
        using Bench bench = new Bench().Filled();
        long operations = bench.Enclosure.Operations;
        bench.Enclosure.HeapBytes = heapBytes;
        bench.Controller.Reset();
        FormatPlan plan = Bench.Plan();
        plan.Overwrite = true;

        Assert.Equal(Outcome.HeapTooSmall, bench.Host.GetStatus().Obstacle);
        Assert.Equal(Outcome.HeapTooSmall, Assert.Throws<PodRefusedException>(() => bench.Host.Format(plan)).Code);
        Assert.Equal(operations, bench.Enclosure.Operations);
    }
}
