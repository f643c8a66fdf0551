namespace XorPod.Cli.Shell;

/// <summary>Ends a command. The message gives the cause and what to do next, in a line or two.</summary>
internal sealed class CommandException(ExitCode exitCode, string message) : Exception(message)
{
    public ExitCode ExitCode { get; } = exitCode;
}
