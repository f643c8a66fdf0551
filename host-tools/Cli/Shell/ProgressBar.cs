using System.Runtime.InteropServices;
using Spectre.Console;

namespace XorPod.Cli.Shell;

internal static class ProgressBar
{
    /// <summary>Runs work that reports the share done, from 0 to 1. A bar shows that on a terminal, and nothing does elsewhere.</summary>
    public static T Run<T>(Terminal terminal, string title, Func<Action<double>, T> work)
    {
        if (!terminal.ErrorIsTerminal)
        {
            return work(_ => { });
        }

        // Ctrl+C ends the process while the bar has the cursor hidden.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => terminal.Messages.Cursor.Show());
        return terminal.Messages.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask(Markup.Escape(Terminal.Printable(title)));
                return work(share => task.Value = 100 * share);
            });
    }
}
