using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Client.Link;
using XorPod.Core;
using XorPod.Core.Health;

namespace XorPod.Cli.Status;

/// <summary>Something that is wrong, and what to do about it.</summary>
internal sealed record Diagnosis(ProblemKind Kind, string Problem, string Action)
{
    /// <summary>All that is wrong, the worst first.</summary>
    public static Diagnosis[] Of(Examination pod) =>
    [
        .. OfObstacle(pod), .. HistoryDiagnoses.Of(pod), .. OfArray(pod), .. ChipDiagnoses.Of(pod),
        .. BankText.Diagnose(pod.Banks, pod.Status), .. OfStalledWork(pod.Status), .. OfHolds(pod.Status),
    ];

    public static string Summary(PodStatus status) => status switch
    {
        { State: PodState.Conflict } => $"The chips are in conflict. {Safety(status)}",
        { LostBlocks: > 0 } => $"The array has lost data. {Safety(status)}",
        _ => $"The array is {Words.Name(status.State)}. {Safety(status)}",
    };

    public static string Safety(PodStatus status) => status switch
    {
        { State: PodState.Conflict } => "Nothing is read or written until a side is chosen.",
        { State: PodState.Lost, SafeFailures: 0 } => "No further failure is safe.",
        { State: PodState.Lost } => $"What still reads survives the failure of any {Words.Count(status.SafeFailures, "more chip")}.",
        { SafeFailures: 0 } => "One more failure may lose data.",
        { SafeFailures: 1 } => "Any one more chip can fail without loss.",
        _ => $"Any {status.SafeFailures} more chips can fail without loss.",
    };

    public static void ThrowIfLost(PodClient pod, PodStatus status, IReadOnlyList<ByteRange> lostRanges)
    {
        if (lostRanges.Count > 0)
        {
            FileAdvice? files = FileAdvice.Of(pod, lostRanges);
            Diagnosis loss = OfLoss(status, files);
            string where = files is null ? $" It is bytes {ByteRange.Describe(lostRanges)}." : "";
            throw new CommandException(ExitCode.DataLost, $"{loss.Problem}{where}\n{loss.Action}");
        }
    }

    private static Diagnosis OfLoss(PodStatus status, FileAdvice? files) => new(
        ProblemKind.DataLost,
        $"{Blocks.Size(status.LostBlocks)} is lost; the rest still reads.{(files is null ? "" : $" {files.Where}")}",
        status switch
        {
            { UnavailableBlocks: 0 } when files is not null => FileAdvice.AfterLoss,
            { UnavailableBlocks: 0 } => "Write the lost ranges again from a backup, or trim them.",
            { Obstacle: Outcome.NewestIncomplete } => $"The missing chips would restore {Blocks.Size(status.UnavailableBlocks)}.",
            { MissingMembers: 0, RetiredChips: [] } =>
                "Reads come back different each time, so the stored bytes may be sound. Check the power supply and the wiring, "
                    + "and run 'xorpod scrub'. If nothing helps, give the blocks up with 'xorpod rebuild --accept-loss'.",
            _ => $"Put back the missing chips, which would restore {Blocks.Size(status.UnavailableBlocks)}. "
                + IfGoneForGood(status),
        });

    private static string IfGoneForGood(PodStatus status) =>
        $"If they are gone for good, fit blank ones and run 'xorpod rebuild{(status.UnavailableBlocks > 0 ? " --accept-loss" : "")}'.";

    private static Diagnosis OfUnformatted(IReadOnlyList<SocketStatus> sockets)
    {
        if (sockets.Any(socket => socket.State == SocketState.Testing))
        {
            return new(ProblemKind.Unformatted, "A burn-in has the chips.", "When it has finished, run 'xorpod format'.");
        }

        if (sockets.Any(socket => socket is { Part: not null, BurnInVerdict: BurnInVerdict.Unknown }))
        {
            return new(ProblemKind.Unformatted, "The chips hold no array.", "Qualify them with 'xorpod burnin', then run 'xorpod format'.");
        }

        return sockets.Any(socket => socket.Part is not null)
            ? new(ProblemKind.Unformatted, "The chips are burnt in, and hold no array.", "Run 'xorpod format'.")
            : new(ProblemKind.NoChips, "No usable chip answers.", "Check the wiring and the chips' power, and run 'xorpod probe'.");
    }

    private static IEnumerable<Diagnosis> OfObstacle(Examination pod)
    {
        PodStatus status = pod.Status;
        if (status.State == PodState.Unformatted)
        {
            yield return OfUnformatted(pod.Sockets);
        }
        else if (status.Obstacle == Outcome.TooFewChips)
        {
            yield return new(
                ProblemKind.TooFewChips,
                $"Too few of the array's chips are present to {(status.SizeBlocks > 0 ? "write to" : "open")} it.",
                "Check the wiring and the power, and put back the missing chips, in any sockets. "
                    + (status.SizeBlocks > 0 ? IfGoneForGood(status) : "Otherwise 'xorpod recover' saves what is left."));
        }
        else if (status.Obstacle == Outcome.WriteFailed)
        {
            int[] erring = [.. pod.Sockets.Where(chip => chip is { Member: >= 0, WriteErrors: > 0 }).Select(chip => chip.Socket)];
            yield return new(
                ProblemKind.Unusable,
                $"Writes fail on too many chips{(erring.Length > 0 ? $", in {Words.Sockets(erring)}" : "")}.",
                "Check the power supply and the wiring. If those are sound, fit a blank chip for each that fails. "
                    + "Then run 'xorpod rebuild', which tries the chips again before it replaces any.");
        }
        else if (status.Obstacle is not (Outcome.Done or Outcome.Conflict or Outcome.NewestIncomplete or Outcome.ReadOnly))
        {
            string[] sentences = Refusals.Explain(status.Obstacle, status.HeapBytes).Split(". ", 2);
            yield return new(ProblemKind.Unusable, $"{sentences[0].TrimEnd('.')}.", sentences[^1]);
        }
    }

    private static IEnumerable<Diagnosis> OfStalledWork(PodStatus status)
    {
        if (status.SwitchWork > 0 && (status.Obstacle != Outcome.Done || status.UnavailableBlocks > 0))
        {
            yield return new(
                ProblemKind.SwitchBlocked,
                $"The switch to tolerance {status.TargetTolerance} has stopped, with {Words.Count(status.SwitchWork, "group")} to go.",
                "It goes on by itself once the other problems here are mended.");
        }

        if (status.GrowthIsStopped)
        {
            yield return new(
                ProblemKind.SwitchBlocked,
                $"The growth has stopped, with {Words.Count(status.GrowthWork, "group")} to move.",
                "It goes on by itself once the other problems here are mended.");
        }
    }

    /// <summary>What an operator has held back, and must not forget.</summary>
    private static IEnumerable<Diagnosis> OfHolds(PodStatus status)
    {
        if (status.WriteLock != WriteLock.None)
        {
            yield return new(
                ProblemKind.ReadOnly,
                "The controller is read-only, so nothing is written or repaired.",
                status.WriteLock == WriteLock.Host
                    ? "'xorpod readonly off' ends that."
                    : "To end that, take its jumper off and restart it.");
        }

        if (status.ScrubIsPaused)
        {
            yield return new(
                ProblemKind.ScrubPaused,
                "A scrub is paused, and no other starts meanwhile.",
                "Resume it with 'xorpod scrub', or give it up with 'xorpod scrub --cancel'.");
        }
    }

    private static IEnumerable<Diagnosis> OfArray(Examination pod)
    {
        PodStatus status = pod.Status;
        string freeing = FileAdvice.Freeing(pod.Files is not null);
        if (status.LostBlocks > 0)
        {
            yield return OfLoss(status, pod.Files);
        }

        if (status.AlarmBlocksToFree > 0)
        {
            yield return new(
                ProblemKind.SwitchBlocked,
                $"The higher tolerance is due, because {Refusals.Describe(status.Trigger)}, but the data does not fit it.",
                $"Free {Blocks.ToBytes(status.AlarmBlocksToFree)} bytes with {freeing}. The switch then starts by itself.");
        }
        else if (status.Trigger is Trigger.Wear or Trigger.EraseTime)
        {
            SocketStatus? worst = pod.Sockets.Where(chip => chip.State == SocketState.Online)
                .MaxBy(chip => status.Trigger == Trigger.Wear ? chip.MaxEraseCount : chip.RecentEraseMicroseconds);
            yield return new(
                ProblemKind.Ageing,
                $"The array is getting old: {Refusals.Describe(status.Trigger)}.",
                $"Fit a blank chip, and replace the most worn with 'xorpod evict {(worst is null ? "SOCKET" : $"{worst.Socket}")}'.");
        }

        if (status is { RebuildWork: > 0, MissingMembers: > 0, SpareSpaceChips: 0 } && pod.SocketsIn(SocketState.Rebuilding) is [])
        {
            yield return new(
                ProblemKind.Rebuilding,
                $"The controller is mending {Words.Count(status.RebuildWork, "group")} on the chips that are left.",
                status.Obstacle == Outcome.WriteFailed ? "It goes on once writes work." : "Keep the power on.");
        }
        else if (status.RebuildWork > 0)
        {
            string onto = status.SpareSpaceChips == 0 && pod.SocketsIn(SocketState.Rebuilding) is [_, ..] filling
                ? $" onto {Words.Sockets(filling)}"
                : "";
            yield return new(
                ProblemKind.Rebuilding,
                $"A rebuild{onto} has {Words.Count(status.RebuildWork, "group")} to go.",
                "Keep the power on. 'xorpod rebuild' waits for it, and 'xorpod events' says what happened.");
        }

        if (status is { State: PodState.Degraded, Obstacle: Outcome.Done, MissingMembers: 0, RebuildWork: 0 })
        {
            yield return new(
                ProblemKind.Exposed,
                "Every member is present, but some data or metadata lacks its full protection.",
                "Run 'xorpod rebuild'. If that does not help, free some space, or replace the chips with the most bad extents.");
        }

        if (status.CapacityBlocks > 0 && status.UsedBlocks >= status.CapacityBlocks)
        {
            string when = status.Obstacle is Outcome.Done or Outcome.Full or Outcome.WornOut ? "" : ", once it takes writes";
            yield return new(ProblemKind.Full, "The array is full, and takes no new blocks.", $"Free some space with {freeing}{when}.");
        }
    }
}
