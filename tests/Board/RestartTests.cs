using System.Device.Gpio;
using XorPod.Simulator;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Machine;

namespace XorPod.Board.Tests;

/// <summary>A restart leaves the ESP32's pins driven, and a collection stops all its threads.</summary>
public class RestartTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_restart_that_the_runtime_makes_cycles_the_chips_power(bool selectPins)
    {
        SimulatedEnclosure enclosure = Bench.Board(selectPins ? BoardKind.SelectPins : BoardKind.Reference, chips: 8);
        enclosure.Pinout.ChipPower = ReferenceBoard.ChipPower;
        using var bench = new Bench(enclosure);
        bench.Host.GetStatus();
        long restartedAt = enclosure.Clock.Nanoseconds;

        bench.Controller.Machine.Restart();
        bench.Host.GetStatus();

        Assert.True(enclosure.PoweredAtNanoseconds > restartedAt);
    }

    [Fact]
    public void The_restart_after_a_crash_cycles_the_power_and_may_take_longer_than_the_watchdog_waits()
    {
        using Bench bench = new Bench().Filled();
        bench.Controller.BootTime = 2 * SimulatedWatchdog.Timeout;
        bench.Controller.RidesOutCrashes = true;
        bench.CrashAtNextOperation();
        long crashedAt = bench.Enclosure.Clock.Nanoseconds;

        bench.Host.Write(1 << 18, ChipWork.Pattern(64 << 10));
        bench.Host.Flush();

        Assert.Equal(2, bench.Controller.Boots);
        Assert.True(bench.Enclosure.PoweredAtNanoseconds > crashedAt);
        bench.AssertWatchdogWasFed();
    }

    [Fact]
    public void The_restart_for_the_first_chips_may_take_longer_than_the_watchdog_waits()
    {
        using var bench = new Bench();
        bench.Controller.BootTime = 2 * SimulatedWatchdog.Timeout;
        bench.Enclosure.Wiring = new Wiring { StuckMiso = 0xFF };
        bench.Host.GetStatus();

        bench.Enclosure.Wiring = new Wiring();
        bench.Idle(25);

        Assert.Equal(2, bench.Controller.Boots);
        bench.AssertWatchdogWasFed();
    }

    [Fact]
    public void Garbage_never_piles_up_until_collecting_it_trips_the_watchdog()
    {
        using Bench bench = new Bench().Filled();

        // The full heap would take 2.8 s. The steps that follow make several heaps of garbage.
        bench.Enclosure.Heap.SweepTimePerMebibyte = TimeSpan.FromSeconds(0.4);
        long transfers = bench.Enclosure.Bus.Transfers;
        while (bench.Enclosure.Bus.Transfers - transfers < 300_000)
        {
            bench.Host.Write(1 << 20, ChipWork.Pattern(512 << 10));
        }

        bench.AssertWatchdogWasFed();
    }

    [Fact]
    public void A_long_step_is_swept_from_within_and_a_sweep_may_take_any_time()
    {
        SimulatedEnclosure enclosure = Bench.Chips();
        enclosure.Heap.SweepTimePerMebibyte = TimeSpan.FromSeconds(1);
        SimulatedMachine machine = enclosure.StartMachine();
        var watchdog = new Watchdog(machine, ReferenceBoard.WatchdogKick);
        var lines = new StatusLines(machine, watchdog, new HeapSweeper(machine, watchdog), ReferenceBoard.StatusLed);

        for (int transfer = 0; transfer < 200_000; transfer++)
        {
            machine.Wait(100);
            enclosure.Heap.LitterByTransfer();
            lines.Beat();
        }

        Assert.InRange(enclosure.Watchdog.LongestWait.TotalSeconds, 0.1, 0.2);
    }

    [Fact]
    public void The_runtime_may_stop_for_any_time_to_place_a_new_array_but_not_once_it_is_mounted()
    {
        using var bench = new Bench();
        void StopAtOperation(int number) => bench.Enclosure.OperationStarted = _ =>
            bench.Enclosure.Clock.Advance(--number == 0 ? 2 * SimulatedWatchdog.Timeout : TimeSpan.Zero);

        StopAtOperation(15);
        bench.Filled();
        bench.AssertWatchdogWasFed();

        StopAtOperation(1);
        bench.Host.Write(0, new byte[4096]);
        bench.Host.Flush();
        Assert.True(bench.Enclosure.Watchdog.LongestWait > SimulatedWatchdog.Timeout);
    }

    [Fact]
    public void A_power_cycle_that_is_too_short_to_drain_the_rail_fails_loudly()
    {
        SimulatedMachine machine = Bench.Chips().StartMachine();
        GpioPin power = machine.Gpio.OpenPin(ReferenceBoard.ChipPower, PinMode.Output);
        power.Toggle();
        power.Toggle();
        machine.Wait(40_000);

        Assert.Contains("50 ms", Assert.Throws<BrokenRuleException>(power.Toggle).Message);
    }
}
