using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Core;

namespace XorPod.Cli.Upkeep;

internal static class RebuildCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var acceptLoss = new Option<bool>("--accept-loss")
        {
            Description = "Give up, for good, the blocks that only a missing chip could bring back.",
        };
        Option<bool> noWait = BackgroundWork.NoWait();
        Option<bool> yes = CommonOptions.Yes();
        var command = new ExampleCommand("rebuild", "Rebuilds missing chips onto blank ones.", "xorpod rebuild -d sim:pod")
        {
            device, noWait, acceptLoss, yes,
        };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            bool givesUp = parsed.GetValue(acceptLoss) && pod.GetStatus().UnavailableBlocks > 0;
            if (givesUp)
            {
                string size = Blocks.Size(pod.GetStatus().UnavailableBlocks);
                Confirmation.Require(
                    terminal,
                    parsed.GetValue(yes),
                    $"This gives up {size} that the missing chips could still bring back.");
            }

            bool wait = !parsed.GetValue(noWait);
            PodRefusedException? badChip = RunRounds(pod, terminal, givesUp, wait);
            PodStatus status = Rebuilding.Follow(pod, terminal, wait, parsed.WantsJson());
            if (badChip is not null)
            {
                throw badChip;
            }

            if (wait && status.State == PodState.Degraded)
            {
                throw new CommandException(
                    ExitCode.Failed,
                    status.MissingMembers == 0
                        ? "The array is still degraded. 'xorpod status' says why."
                        : $"The array still lacks {Words.Count(status.MissingMembers, "chip")}. "
                            + "Fit as many blank chips, no smaller than the others, and rebuild again.");
            }
        });
        return command;
    }

    // The array remembers only so many replaced chips, so it replaces a large number in rounds. The first may use no blank chip
    // at all, if a member passes its trial and then fails again.
    private static PodRefusedException? RunRounds(PodClient pod, Terminal terminal, bool acceptLoss, bool wait)
    {
        PodRefusedException? badChip = Start(pod, acceptLoss);
        int blanks = int.MaxValue;
        while (wait && badChip is null && CountBlanks(pod) is > 0 and var left && left < blanks && NeedsAnotherRound(pod, terminal))
        {
            blanks = left;
            badChip = Start(pod, acceptLoss);
        }

        return badChip;
    }

    private static int CountBlanks(PodClient pod) => pod.GetSockets().Count(chip => chip.State == SocketState.Blank);

    private static bool NeedsAnotherRound(PodClient pod, Terminal terminal)
    {
        PodStatus status = BackgroundWork.Await(pod, terminal, "Rebuilding", now => now.RebuildWork);
        return status.RebuildWork == 0
            && (status.MissingMembers > 0 || pod.GetSockets().Any(chip => chip is { State: SocketState.Failing, Member: >= 0 }));
    }

    /// <returns>The refusal of a blank chip, which does not stop the rebuild onto the others.</returns>
    private static PodRefusedException? Start(PodClient pod, bool acceptLoss)
    {
        try
        {
            pod.Rebuild(acceptLoss);
        }
        catch (PodRefusedException refusal) when (refusal.Code is Outcome.DataLost or Outcome.UnsuitableChip)
        {
            // A loss is reported when all the rest has been rebuilt.
            return refusal.Code == Outcome.UnsuitableChip ? refusal : null;
        }

        return null;
    }
}
