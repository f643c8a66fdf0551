using System.CommandLine;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Simulator.Folder;

namespace XorPod.Cli.Devices;

/// <summary>The -d option of every command that talks to a controller.</summary>
internal sealed class DeviceOption : Option<string>
{
    private const string Variable = "XORPOD_DEVICE";
    private const string SimulatedPrefix = "sim:";

    public DeviceOption()
        : base("--device", "-d")
    {
        Description = $"The controller: a serial port such as COM5 or /dev/ttyUSB0, sim:DIR or tcp:HOST:PORT. The default is ${Variable}.";
        HelpName = "DEV";
    }

    public string NameIn(ParseResult parsed) =>
        (parsed.GetValue(this) ?? Environment.GetEnvironmentVariable(Variable)) is { } device && !string.IsNullOrWhiteSpace(device)
            ? device
            : throw new CommandException(
                ExitCode.BadUsage,
                $"Name the controller with -d, such as -d COM5 or -d sim:DIR, or set {Variable}.");

    public bool IsSimulated(ParseResult parsed) => NameIn(parsed).StartsWith(SimulatedPrefix, StringComparison.Ordinal);

    /// <summary>Whether writing to the path would harm the simulated enclosure.</summary>
    public bool IsOwnFile(ParseResult parsed, string path) => IsSimulated(parsed) && EnclosureFolder.Owns(FolderIn(parsed), path);

    public PodClient Connect(ParseResult parsed) => IsSimulated(parsed)
        ? new PodClient(NameIn(parsed), Sim.SimulatedDevice.Open(FolderIn(parsed)), reopen: null)
        : PodClient.Open(NameIn(parsed));

    private string FolderIn(ParseResult parsed) => NameIn(parsed)[SimulatedPrefix.Length..];
}
