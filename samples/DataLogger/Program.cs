using System.Device.Gpio;
using XorPod.Board;
using XorPod.Core;
using XorPod.Esp32;

namespace DataLogger;

/// <summary>
/// Logs a switch once a minute, and serves the host in between. Make the array with <c>xorpod format</c>, and fetch
/// the log with <c>xorpod read</c>.
/// </summary>
internal static class Program
{
    private const int SwitchPin = 8;
    private const long IntervalMicroseconds = 60_000_000;

    public static void Main()
    {
        var machine = new Esp32Machine();
        var loop = new MainLoop(machine, SerialLink.Open(ReferenceBoard.HostPort), new BoardSettings());
        loop.CoverLongSteps();
        GpioPin input = machine.Gpio.OpenPin(SwitchPin, PinMode.InputPullUp);
        var log = new TextLog();
        for (long due = 0; ;)
        {
            // Mounts, rebuilds, collects garbage and feeds the watchdog, so nothing else in this loop may take long.
            loop.Step();
            long now = machine.NowMicroseconds;
            if (now < due || loop.Controller == null)
            {
                continue;
            }

            string state = input.Read() == PinValue.High ? "open" : "closed";
            Outcome outcome = log.Append(loop.Controller.Pod, $"{now / 1_000_000},{state}");
            if (outcome != Outcome.Busy)
            {
                due = now + IntervalMicroseconds;
                System.Console.WriteLine(outcome == Outcome.Done ? state : $"Not logged: outcome {(int)outcome}");
            }
        }
    }
}
