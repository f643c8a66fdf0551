using System.CommandLine;

namespace XorPod.Cli.Shell;

/// <summary>A command whose help shows a whole command line that uses it.</summary>
internal sealed class ExampleCommand(string name, string description, string example) : Command(name, description)
{
    public string Example { get; } = example;
}
