using System.CommandLine;
using XorPod.Cli.Options;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Simulator;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Folder;
using XorPod.Simulator.Serial;

namespace XorPod.Cli.Sim;

internal static class SimServeCommand
{
    public static Command Create(Terminal terminal)
    {
        var path = new FolderArgument();
        var link = new OutputFileOption("--pty", "LINK", "The name to give the serial port.") { Required = true };
        var drop = new NumberOption<double>("--drop", "The chance that the line loses a byte.", 0, 1);
        var twice = new NumberOption<double>("--double", "The chance that the line doubles a byte.", 0, 1);
        var flip = new NumberOption<double>("--flip", "The chance that the line changes a byte.", 0, 1);
        var chatter = new Option<bool>("--chatter") { Description = "Send a bootloader's text and noise at each boot." };
        var reset = new SizeOption("--reset-after", "Reset the controller each time that it has received this much.");
        Option<int> seed = CommonOptions.Seed();
        var command = new ExampleCommand(
            "serve",
            "Runs the firmware behind a pseudo-terminal, until stopped.",
            "xorpod sim serve pod --pty /tmp/xorpod-port")
        {
            path, link, drop, twice, flip, chatter, reset, seed,
        };
        command.SetAction(parsed =>
        {
            var faults = new LineFaults
            {
                DropRate = parsed.GetValue(drop),
                DoubleRate = parsed.GetValue(twice),
                FlipRate = parsed.GetValue(flip),
                Chatter = parsed.GetValue(chatter),
                ResetAfterBytes = reset.BytesIn(parsed) ?? 0,
            };
            using EnclosureFolder folder = path.Open(parsed);
            SimulatedController controller = folder.PowerOn();
            controller.Line.Faults = faults;
            controller.Line.Random.Reseed(parsed.GetValue(seed));
            Serve(terminal, controller, parsed.GetRequiredValue(link), parsed.WantsJson());
        });
        return command;
    }

    private static void Serve(Terminal terminal, SimulatedController controller, string link, bool json)
    {
        using var stop = new StopSignal();
        using var port = new PseudoTerminal();
        PointAt(link, port.PortName);
        try
        {
            if (json)
            {
                terminal.PrintJson(new { device = link, port = port.PortName });
            }
            else
            {
                terminal.Print($"Serving on {link} ({port.PortName}). Use it with -d {Words.ForShell(link)}, and stop this with Ctrl+C.");
            }

            TerminalServer.Run(controller, port, stop.Token);
        }
        finally
        {
            if (new FileInfo(link).LinkTarget == port.PortName)
            {
                File.Delete(link);
            }
        }

        if (controller.IsOff)
        {
            throw new CommandException(ExitCode.Failed, "The power was cut, as 'sim inject power-cut' had planned.");
        }
    }

    // A server that was killed leaves its link behind, pointing at a terminal.
    private static void PointAt(string link, string portName)
    {
        string terminals = portName.TrimEnd("0123456789".ToCharArray());
        if (new FileInfo(link).LinkTarget?.StartsWith(terminals, StringComparison.Ordinal) == true)
        {
            File.Delete(link);
        }
        else if (Path.Exists(link))
        {
            throw new IOException($"{link} exists already. Choose another name for --pty.");
        }

        File.CreateSymbolicLink(link, portName);
    }
}
