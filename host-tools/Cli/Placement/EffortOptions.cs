using System.CommandLine;
using System.Globalization;
using XorPod.Analysis.Sampling;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Placement;

/// <summary>The options that give a simulation's <see cref="Effort"/>, and the words for how it ended.</summary>
internal sealed class EffortOptions
{
    private const int MostThreads = 1024;

    private readonly Option<int> _seed = CommonOptions.Seed();

    private readonly Option<long?> _trials = new("--trials")
    {
        HelpName = "N",
        Description = "Run at least this many trials, whatever the interval comes to.",
    };

    private readonly Option<string> _error = new("--relative-error")
    {
        HelpName = "PERCENT",
        Description = "Stop when the 99% interval is this close to the estimate (5% unless given).",
    };

    private readonly Option<int?> _threads = new("--threads")
    {
        HelpName = "N",
        Description = "The cores to use (all unless given). The result is the same.",
    };

    public Option[] All => [_trials, _error, _threads, _seed];

    public static string Describe(Estimate loss)
    {
        int digits = Enumerable.Range(3, 4)
            .FirstOrDefault(count => Cell.Significant(loss.Low, count).Text != Cell.Significant(loss.High, count).Text, 6);
        return loss.IsExact ? $"{Cell.Significant(loss.Value, 4)} (exact)"
            : loss.Value == 0 ? $"below {Cell.Significant(loss.High, 2)} (99% bound; no trial lost data)"
            : $"{Cell.Significant(loss.Value, digits)} (99% interval "
                + $"{Cell.Significant(loss.Low, digits)} to {Cell.Significant(loss.High, digits)})";
    }

    public static void NoteShortfall(Terminal terminal, Effort effort, Estimate loss)
    {
        if (effort.Interruption.IsCancellationRequested)
        {
            terminal.Note("Interrupted. This is the estimate so far.");
        }
        else if (effort.Trials is null && !(loss.RelativeError <= effort.RelativeError))
        {
            terminal.Note($"The run reached its limit of work before the interval was within {100 * effort.RelativeError:0.##}%. "
                + "Give --trials to run longer.");
        }
    }

    public Effort Read(ParseResult parsed, CancellationToken interruption)
    {
        var effort = new Effort { Seed = parsed.GetValue(_seed), Trials = parsed.GetValue(_trials), Interruption = interruption };
        effort = effort with { Threads = parsed.GetValue(_threads) ?? effort.Threads };
        string? error = parsed.GetValue(_error);
        return effort switch
        {
            { Trials: < 1 } => throw Refusal("--trials must be 1 or more."),
            { Threads: < 1 or > MostThreads } => throw Refusal($"--threads must be from 1 to {MostThreads}."),
            _ when error is null => effort,
            { Trials: not null } => throw Refusal("--trials and --relative-error both say when to stop. Use one of them."),
            _ when error.EndsWith('%')
                && double.TryParse(error[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double percent)
                && percent is >= 0.01 and <= 50 => effort with { RelativeError = percent / 100 },
            _ => throw Refusal($"--relative-error must be from 0.01% to 50%, with the percent sign, and not '{error}'."),
        };
    }

    private static CommandException Refusal(string message) => new(ExitCode.BadUsage, message);
}
