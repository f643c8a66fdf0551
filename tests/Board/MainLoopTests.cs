using XorPod.Client;
using XorPod.Core;
using XorPod.Core.Health;
using XorPod.Simulator.Faults;

namespace XorPod.Board.Tests;

public class MainLoopTests
{
    [Fact]
    public void An_unhandled_exception_is_logged_and_restarts_the_firmware()
    {
        using Bench bench = new Bench().Filled();
        bench.Controller.RidesOutCrashes = true;
        bench.CrashAtNextOperation();

        bench.Host.Write(1 << 18, ChipWork.Pattern(64 << 10, 2));
        bench.Host.Flush();

        PodEvent crash = Assert.Single(bench.Host.GetEvents(), entry => entry.Kind == EventKind.Crash);
        Assert.Equal((CrashCode.Of(new InvalidOperationException()), 2), (crash.Value, bench.Controller.Boots));
        bench.AssertDataIsWhole();
    }

    [Fact]
    public void A_crash_that_cannot_be_logged_still_restarts_and_the_host_is_told()
    {
        using Bench bench = new Bench().Filled();
        bench.Controller.RidesOutCrashes = true;
        bench.Enclosure.OperationStarted = _ => throw new InvalidOperationException();

        Assert.ThrowsAny<PodException>(() => bench.Host.SetPolicy(new Policy { WearPercent = 50 }));
        Assert.True(bench.Controller.Boots > 1);

        bench.Enclosure.OperationStarted = null;
        bench.AssertDataIsWhole();
    }

    [Fact]
    public void The_simulator_does_not_let_the_loop_hide_a_crash_or_a_broken_rule()
    {
        using var bench = new Bench();
        bench.CrashAtNextOperation();
        Assert.Throws<FirmwareCrashException>(() => bench.Filled());

        using var other = new Bench();
        other.Controller.RidesOutCrashes = true;
        other.Enclosure.OperationStarted = _ => throw new BrokenRuleException("any");
        Assert.Throws<BrokenRuleException>(() => other.Filled());
    }

    [Theory]
    [InlineData(-1, 1, 1)]
    [InlineData(0, 16, 0)]
    [InlineData(2, 8, 1)]
    [InlineData(8, 3, 3)]
    public void The_led_tells_unformatted_healthy_degraded_and_lost_apart(int killed, int litSixteenths, int flashes)
    {
        using Bench bench = killed < 0 ? new Bench() : new Bench().Filled();
        Enumerable.Range(0, Math.Max(0, killed)).ToList().ForEach(bench.Enclosure.Kill);
        bench.Controller.Run(TimeSpan.FromSeconds(24));

        // The loop sleeps in ticks of 10 ms, so each of the 16 steps of a pattern lasts 13 of them.
        bool[] lit = [.. Enumerable.Range(0, 16 * 13).Select(_ => !bench.Controller.Step() && bench.Controller.Machine.Pins.LedIsLit)];

        Assert.Equal(litSixteenths, Math.Round(lit.Count(on => on) / 13.0));
        Assert.Equal(flashes, lit.Where((on, at) => on && !lit[(at + 1) % lit.Length]).Count());
    }

    [Theory]
    [InlineData("nor")]
    [InlineData("w25n01gv")]
    [InlineData("pcm")]
    public void The_watchdog_is_fed_through_format_rebuild_switch_and_scrub(string part)
    {
        using Bench bench = new Bench(Bench.Chips(part)).Filled(tolerance: 2);
        bench.Enclosure.Replace(3);
        foreach (Action start in (Action[])[() => bench.Host.Rebuild(), () => bench.Host.SetTolerance(3), bench.Host.Scrub])
        {
            start();
            bench.Controller.RunUntilIdle();
        }

        Assert.Equal((PodState.Healthy, 3), (bench.Host.GetStatus().State, bench.Host.GetStatus().Tolerance));
        Assert.InRange(bench.Enclosure.Watchdog.LongestWait.TotalSeconds, 0.1, 0.45);
    }

    [Fact]
    public void An_idle_board_sleeps_with_its_chips_powered_down_and_writes_nothing()
    {
        using Bench bench = new Bench().Filled();
        bench.Idle(2);
        (long operations, TimeSpan start) = (bench.Enclosure.Operations, bench.Enclosure.Clock.Elapsed);

        for (int step = 0; step < 6000; step++)
        {
            Assert.False(bench.Controller.Step());
            Assert.True(bench.Enclosure.Chips.All(chip => chip.IsAsleep));
        }

        Assert.InRange((bench.Enclosure.Clock.Elapsed - start).TotalSeconds, 60, 60.5);
        Assert.Equal(operations, bench.Enclosure.Operations);
        bench.AssertDataIsWhole();
    }

    [Theory]
    [InlineData(0.6, 2)]
    [InlineData(0.8, 3)]
    public void Ageing_adds_to_the_stored_counts_and_the_policy_decides(double share, int tolerance)
    {
        using Bench bench = new Bench().Filled(tolerance: 2);
        int before = bench.Host.GetSockets()[0].MaxEraseCount;

        Assert.Equal([0, 1], bench.Controller.Age([0, 1], share));
        bench.Enclosure.CutPower();

        Assert.Equal(before + (share * 100_000), bench.Controller.Pod.Socket(0).MaxEraseCount, tolerance: 1);
        Assert.InRange(bench.Controller.Pod.Socket(2).MaxEraseCount, 0, before + 1);
        bench.Controller.RunUntilIdle();
        Assert.Equal(tolerance, bench.Host.GetStatus().Tolerance);
        bench.AssertDataIsWhole();
    }

    [Fact]
    public void Wear_that_was_never_counted_is_noticed_by_the_time_that_erases_take()
    {
        using Bench bench = new Bench().Filled(tolerance: 2);
        Enumerable.Range(0, Bench.Members).ToList().ForEach(socket => bench.Enclosure.Wear(socket, 0.9));

        for (int pass = 0; pass < 4; pass++)
        {
            bench.Host.Write(1 << 20, ChipWork.Pattern(512 << 10, pass));
        }

        bench.Controller.RunUntilIdle();
        Assert.Equal((3, Trigger.EraseTime), (bench.Host.GetStatus().Tolerance, bench.Host.GetStatus().Trigger));
    }

    [Fact]
    public void Years_of_waiting_count_as_power_on_time_and_bring_a_scrub()
    {
        using Bench bench = new Bench().Filled();

        bench.Controller.Run(TimeSpan.FromDays(1000));
        bench.Enclosure.CutPower();

        PodStatus status = bench.Host.GetStatus();
        Assert.Equal(1000, status.PowerOnSeconds / 86_400.0, tolerance: 0.05);
        Assert.True(status.LastScrubSeconds > 0);
    }
}
