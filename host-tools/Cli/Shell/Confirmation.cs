namespace XorPod.Cli.Shell;

internal static class Confirmation
{
    /// <summary>Returns only if the user gave --yes, or answers yes at a terminal.</summary>
    public static void Require(Terminal terminal, bool yes, string warning)
    {
        if (yes)
        {
            return;
        }

        if (!terminal.InputIsTerminal)
        {
            throw new CommandException(ExitCode.Failed, $"{warning} Add --yes to go ahead.");
        }

        terminal.Error.Write($"{Terminal.Printable(warning)} Go ahead? [y/N] ");
        using var answers = new StreamReader(terminal.BinaryInput, leaveOpen: true);
        if (answers.ReadLine()?.Trim().ToLowerInvariant() is not ("y" or "yes"))
        {
            throw new CommandException(ExitCode.Failed, "Nothing was changed.");
        }
    }
}
