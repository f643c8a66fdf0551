using XorPod.Simulator;
using XorPod.Simulator.Machine;

namespace XorPod.Board.Tests;

public class StatusLinesTests
{
    [Theory]
    [InlineData(29, true, false)]
    [InlineData(32, true, true)]
    [InlineData(32, false, true)]
    public void The_watchdog_is_held_off_through_a_long_step_but_not_a_hang(int secondsWithoutBeat, bool isArmed, bool bites)
    {
        var enclosure = SimulatedEnclosure.Of(6, 64 << 10);
        SimulatedMachine machine = enclosure.StartMachine();
        var watchdog = new Watchdog(machine, ReferenceBoard.WatchdogKick);
        var lines = new StatusLines(machine, watchdog, new HeapSweeper(machine, watchdog), ReferenceBoard.StatusLed);

        lines.Beat();
        watchdog.SetArmed(isArmed);
        for (int waited = 0; waited < secondsWithoutBeat * 1_000_000; waited += StatusLines.TickMicroseconds)
        {
            machine.Wait(StatusLines.TickMicroseconds);
            lines.KickForLongStep();
        }

        lines.Beat();

        Assert.Equal(bites, enclosure.Watchdog.LongestWait > SimulatedWatchdog.Timeout);
    }
}
