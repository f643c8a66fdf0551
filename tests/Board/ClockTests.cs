using XorPod.Core;
using XorPod.Simulator;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Machine;

namespace XorPod.Board.Tests;

public class ClockTests
{
    [Theory]
    [InlineData("nor", 0, 20_000_000)]
    [InlineData("nor", 27_000_000, 20_000_000)]
    [InlineData("nor", 20_000_000, 10_000_000)]
    [InlineData("nor", 11_400_000, 5_000_000)]
    [InlineData("nor", 700_000, 625_000)]
    [InlineData("w25n01gv", 7_000_000, 5_000_000)]
    [InlineData("pcm", 7_000_000, 5_000_000)]
    [InlineData("fram", 7_000_000, 5_000_000)]
    [InlineData("mram", 7_000_000, 5_000_000)]
    public void The_boot_takes_a_clock_only_if_the_wiring_bears_a_third_more(string part, int limitHertz, int chosenHertz)
    {
        SimulatedEnclosure enclosure = Bench.Chips(part);
        enclosure.Wiring = new Wiring { FastestClockHertz = limitHertz };

        using Bench bench = new Bench(enclosure).Filled();

        Assert.Equal(chosenHertz, bench.Controller.ClockHertz);
        bench.AssertDataIsWhole();
        bench.AssertWatchdogWasFed();
    }

    [Theory]
    [InlineData(40_000_000, 30_000_000)]
    [InlineData(1_000_000, 1_000_000)]
    [InlineData(100_000, 100_000)]
    public void The_setting_is_kept_to_where_it_leaves_room_for_the_margin(int setting, int chosenHertz)
    {
        using var bench = new Bench(settings: new BoardSettings { FastestClockHertz = setting });
        bench.Host.GetStatus();

        Assert.Equal(chosenHertz, bench.Controller.ClockHertz);
    }

    [Fact]
    public void Wiring_that_gets_worse_after_the_boot_lowers_the_clock_until_reads_are_clean()
    {
        using Bench bench = new Bench().Filled();
        bench.Enclosure.Wiring = new Wiring { NoisyAboveHertz = 5_000_000 };

        for (int pass = 0; pass < 12; pass++)
        {
            bench.AssertDataIsWhole();
        }

        Assert.Equal((5_000_000, 1), (bench.Controller.ClockHertz, bench.Controller.Boots));
        bench.Controller.Run(TimeSpan.FromMinutes(1));
        Assert.Equal(PodState.Healthy, bench.Host.GetStatus().State);
    }

    [Fact]
    public void Bytes_that_are_wrong_on_the_chips_do_not_lower_the_clock()
    {
        using Bench bench = new Bench().Filled();
        bench.Enclosure.Rot(0, bits: 200);
        bench.Enclosure.Rot(5, bits: 200);

        bench.Host.Scrub();
        bench.Controller.RunUntilIdle();

        Assert.True(bench.Host.GetStatus().ScrubRepairedBlocks > 0);
        Assert.Equal(20_000_000, bench.Controller.ClockHertz);
    }

    [Theory]
    [InlineData(1, 1, 10_000_000)]
    [InlineData(2, 1, 625_000)]
    [InlineData(2, 90, 20_000_000)]
    public void One_chip_costs_one_step_at_most_and_rare_retries_none(int sockets, int secondsApart, int finalHertz)
    {
        SimulatedMachine machine = Bench.Chips().StartMachine();
        var bus = new SocketBus(machine, 20_000_000);
        var governor = new ClockGovernor(bus, machine);

        for (int retry = 0; retry < 100; retry++)
        {
            machine.Wait(secondsApart * 1_000_000);
            governor.ReadPassedOnRetry(retry % sockets);
        }

        Assert.Equal(finalHertz, bus.ClockHertz);
    }
}
