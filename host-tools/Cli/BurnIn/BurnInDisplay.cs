using System.Diagnostics;
using Spectre.Console;
using XorPod.Cli.Shell;
using XorPod.Client.BurnIn;

namespace XorPod.Cli.BurnIn;

/// <summary>A burn-in's progress: a bar on a terminal, and elsewhere a line for each phase and each minute.</summary>
internal static class BurnInDisplay
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromMinutes(1);

    /// <param name="work">Is given somewhere to send its progress, and its notes.</param>
    public static BurnInResult Run(Terminal terminal, Func<Action<BurnInProgress>, Action<string>, BurnInResult> work)
    {
        if (!terminal.ErrorIsTerminal || !terminal.Messages.Profile.Capabilities.Ansi)
        {
            return work(Lines(terminal), terminal.Note);
        }

        return terminal.Messages.Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 12 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .Start(context =>
            {
                ProgressTask task = context.AddTask("Looking at the chips");
                return work(
                    progress => (task.Value, task.Description) = (Math.Min(99, 100 * progress.Share), Describe(progress)),
                    note => terminal.Messages.WriteLine(Terminal.Printable(note)));
            });
    }

    private static Action<BurnInProgress> Lines(Terminal terminal)
    {
        (string Phase, long Time) last = ("", 0);
        return progress =>
        {
            if (progress.Phase != last.Phase || Stopwatch.GetElapsedTime(last.Time) >= LineInterval)
            {
                last = (progress.Phase, Stopwatch.GetTimestamp());
                terminal.Note($"{Math.Floor(100 * progress.Share),3}% {Describe(progress)}");
            }
        };
    }

    private static string Describe(BurnInProgress progress) => progress.Phase
        + (progress.Left is { } left ? $", {Units.Duration(Math.Ceiling(left.TotalSeconds) / 3600)} left" : "")
        + (progress.BadChips > 0 ? $", {progress.BadChips} bad" : "");
}
