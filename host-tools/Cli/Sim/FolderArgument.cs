using System.CommandLine;
using XorPod.Simulator.Folder;

namespace XorPod.Cli.Sim;

internal sealed class FolderArgument : Argument<string>
{
    public FolderArgument()
        : base("DIR") => Description = "The folder of the simulated enclosure.";

    /// <summary>Takes the folder as -d names it, too.</summary>
    public string PathIn(ParseResult parsed) => parsed.GetRequiredValue(this) switch
    {
        "" or "sim:" => throw new FormatException("The folder's name is empty."),
        ['s', 'i', 'm', ':', .. string path] => path,
        string path => path,
    };

    public EnclosureFolder Open(ParseResult parsed) => SimulatedDevice.OpenFolder(PathIn(parsed));
}
