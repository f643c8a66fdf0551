using System.CommandLine;
using System.Runtime.InteropServices;
using XorPod.Board;
using XorPod.Cli.Devices;
using XorPod.Cli.Options;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Client.SelfTest;

namespace XorPod.Cli.SelfTest;

internal static class SelfTestCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var expect = new NumberOption<int>(
            "--expect", "Fail unless chips answer in this many sockets, from 0 on.", 1, ReferenceBoard.MaxSockets);
        var command = new ExampleCommand(
            "selftest", "Checks the controller and its wiring, and times it. Writes nothing to any chip.", "xorpod selftest -d sim:pod")
        {
            device, expect,
        };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            SelfTestReport report = SelfTester.Run(pod, parsed.GetValue(expect));
            string host = $"xorpod {typeof(SelfTestCommand).Assembly.GetName().Version!.ToString(3)} on {RuntimeInformation.OSDescription}";
            bool simulated = device.IsSimulated(parsed);
            if (parsed.WantsJson())
            {
                terminal.PrintJson(new
                {
                    report.Passed,
                    host,
                    report.FirmwareVersion,
                    report.Runtime,
                    simulated,
                    report.Wiring,
                    report.Checks,
                    report.Timings,
                });
            }
            else
            {
                Print(terminal, report, host, simulated);
            }

            return (int)(report.Passed ? ExitCode.Done : ExitCode.Degraded);
        });
        return command;
    }

    // Plain lines, which survive being pasted into a bug report.
    private static void Print(Terminal terminal, SelfTestReport report, string host, bool simulated)
    {
        void Line(string label, string text) => terminal.Print($"{label,9}: {text}");

        Line("host", host);
        Line("firmware", $"{report.FirmwareVersion} on {(simulated ? "the simulator" : report.Runtime ?? "an unknown runtime")}");
        Line("wiring", report.Wiring ?? "not in use");
        terminal.Print("");
        foreach (SelfTestCheck check in report.Checks)
        {
            Line(check.Name, $"{Verdict(check),-7}  {check.Detail}");
        }

        terminal.Print("");
        const string Unmeasured = "not measured";
        SelfTestTimings timings = report.Timings;
        Line("encoding", timings.ParityNanosecondsPerByte is { } time ? $"{time:N0} ns for each byte of data" : Unmeasured);
        Line("transfer", timings.SpiClockHertz is { } hertz
            ? $"{timings.ShortTransferMicroseconds:N0} us for 4 bytes, "
                + $"{timings.BlockTransferMicroseconds:N0} us for 4 KiB, at {hertz / 1e6} MHz"
            : Unmeasured);
        Line("line", timings.LineBytesPerSecond is { } rate ? $"{rate / 1024:N1} KiB/s each way" : Unmeasured);
        terminal.Print("");
        string[] failed = [.. report.Checks.Where(check => !check.Passed).Select(check => check.Name)];
        terminal.Print(failed is [] ? "No check failed." : $"Failed: {string.Join(", ", failed)}.");
    }

    private static string Verdict(SelfTestCheck check) => check switch
    {
        { Passed: false } => "FAILED",
        { Skipped: true } => "skipped",
        _ => "passed",
    };
}
