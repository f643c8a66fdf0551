using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Help;

/// <summary>The usual help, followed by the command's example.</summary>
internal sealed class HelpWithExample(HelpAction usualHelp) : SynchronousCommandLineAction
{
    private const string RootExample = "xorpod demo";

    private const string ExitCodes = """
        Exit codes:
          0 done; 1 refused or failed; 2 bad usage or input;
          3 degraded, or faults found; 4 data lost; 5 device not reachable
        """;

    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        // These two are paths on most systems.
        help.Aliases.Remove("/h");
        help.Aliases.Remove("/?");
    }

    public override int Invoke(ParseResult parseResult)
    {
        int exitCode = usualHelp.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        if (command is RootCommand)
        {
            output.WriteLine(ExitCodes);
            output.WriteLine();
        }

        output.WriteLine("Example:");
        output.WriteLine($"  {(command as ExampleCommand)?.Example ?? RootExample}");
        return exitCode;
    }
}
