using XorPod.Cli.Shell;
using XorPod.Client.Formatting;
using XorPod.Core;

namespace XorPod.Cli.Status;

/// <summary>What is wrong with single chips.</summary>
internal static class ChipDiagnoses
{
    public static IEnumerable<Diagnosis> Of(Examination pod) => [.. OfMembers(pod), .. OfRetired(pod), .. OfUnused(pod), .. OfForeign(pod)];

    private static IEnumerable<Diagnosis> OfMembers(Examination pod)
    {
        PodStatus status = pod.Status;
        int[] missing = pod.SocketsIn(SocketState.Missing);
        int[] failing = pod.SocketsIn(SocketState.Failing);
        if (missing.Length > 0)
        {
            string covered = status is { MissingMembers: > 0, State: PodState.Healthy }
                ? " The data is in spare space, with full protection."
                : "";
            yield return new(
                ProblemKind.ChipMissing,
                $"No {(missing.Any(socket => IsRefused(pod, socket)) ? "usable " : "")}chip answers in {Words.Sockets(missing)}.{covered}",
                status.MissingMembers > 0 ? CureOfMissing(pod) : "No data depends on that. Put it back, or forget it with 'xorpod clear'.");
        }

        if (failing.Length > 0)
        {
            yield return new(
                ProblemKind.ChipFailing,
                $"Failing: {Words.Sockets(failing)}.",
                "Run 'xorpod rebuild', which tries them again. "
                    + "For each that still fails, fit a blank chip and rebuild again, before you take it out.");
        }

        // A missing member's socket shows the chip that is in it now, if there is one.
        int unnamed = status.MissingMembers - missing.Length - failing.Length - pod.SocketsIn(SocketState.SetAside).Length;
        if (unnamed > 0)
        {
            yield return new(
                ProblemKind.ChipMissing,
                $"The array lacks {Words.Count(unnamed, "chip")}, taken out or overwritten.",
                CureOfMissing(pod));
        }

        int[] erring = [.. pod.Sockets.Where(chip => chip is { State: SocketState.Online, ErrorsAreCleared: false })
            .Where(chip => chip.ReadErrors + chip.WriteErrors > 0).Select(chip => chip.Socket)];
        if (erring.Length > 0 && pod.IsWritable)
        {
            yield return new(
                ProblemKind.ChipErrors,
                $"Reads or writes have failed in {Words.Sockets(erring)}.",
                $"Run 'xorpod scrub'. If a count keeps growing, fit a blank chip and run 'xorpod evict {OneOf(erring)}'. "
                    + "'xorpod clear' ends this notice.");
        }
    }

    private static IEnumerable<Diagnosis> OfRetired(Examination pod)
    {
        string spares = pod.Spares == 0 ? "No spare is left." : $"Spares left: {pod.Spares}.";
        foreach (IGrouping<bool, RetiredChip> alike in pod.Status.RetiredChips.GroupBy(chip => chip.WasEvicted).OrderBy(alike => alike.Key))
        {
            yield return new(
                ProblemKind.ChipReplaced,
                $"{(alike.Key ? "Evicted" : "Failed")}, and since replaced: {Words.Count(alike.Count(), "chip")}, "
                    + $"last in {Words.Sockets(alike.Select(chip => chip.Socket).Distinct())}. {spares}",
                pod.Spares == 0 && UsableBlanks(pod) is [var blank, ..]
                    ? $"Add a spare with 'xorpod spare {blank}'. 'xorpod clear' ends this notice."
                    : "'xorpod clear' ends this notice.");
        }
    }

    private static int[] UsableBlanks(Examination pod) =>
        [.. new Newcomers(pod.Sockets).Blank.Select(chip => chip.Socket).Except(pod.Rejected)];

    private static string CureOfMissing(Examination pod) => UsableBlanks(pod) switch
    {
        _ when pod.Status.Obstacle == Outcome.NewestIncomplete => "Put back what is missing, in any socket.",
        [] when pod.Rejected.Count > 0 => "Put back what is missing, in any socket; or fit blank chips and run 'xorpod rebuild'. "
            + $"What was blank in {Words.Sockets(pod.Rejected)} failed its first writes, so change that if you have not yet.",
        [] => "Put back what is missing, in any socket; or fit blank chips and run 'xorpod rebuild'.",
        var blank => $"Run 'xorpod rebuild' to use what is blank in {Words.Sockets(blank)}; or put back what is missing, in any socket.",
    };

    private static IEnumerable<Diagnosis> OfUnused(Examination pod)
    {
        (SocketState, string)[] kinds =
            [(SocketState.Stale, "Replaced by another chip"), (SocketState.Duplicate, "A copy of another chip")];
        foreach ((SocketState state, string what) in kinds)
        {
            // While there are sides, a chip that one does not use may be what makes another whole.
            if (pod.SocketsIn(state) is [_, ..] unused && pod.Sides.Count == 0)
            {
                yield return new(
                    ProblemKind.ChipUnused,
                    $"{what}, and unused: {Words.Sockets(unused)}.",
                    CureOfUnused(pod, unused));
            }
        }

        if (pod.SocketsIn(SocketState.Testing) is [_, ..] testing)
        {
            yield return new(
                ProblemKind.BurnIn,
                $"Burn-in holds {Words.Sockets(testing)}.",
                "Let it finish, or go on with it by running 'xorpod burnin' again.");
        }

        foreach (SocketStatus refused in pod.Sockets.Where(socket => IsRefused(pod, socket.Socket)))
        {
            yield return new(
                ProblemKind.ChipUnsupported,
                $"The chip in socket {refused.Socket} cannot be used: {refused.Refusal?.TrimEnd('.')}.",
                "Check its wiring, or take it out.");
        }
    }

    // A member that the drivers refuse, such as one that is write-protected, shows as missing.
    private static bool IsRefused(Examination pod, int socket) => pod.Sockets.Any(chip =>
        chip.Socket == socket && chip is { State: SocketState.Unsupported } or { State: SocketState.Missing, Refusal: not null });

    private static string CureOfUnused(Examination pod, int[] sockets)
    {
        if (!pod.IsWritable)
        {
            return "Keep it until the array takes writes.";
        }

        // An evicted member whose data went to spare space keeps its place, and so cannot be a spare.
        int neededBytes = Newcomers.BytesNeeded(pod.Sockets);
        bool isReusable = pod.Sockets.Where(chip => sockets.Contains(chip.Socket))
            .All(chip => chip is { Member: < 0, WriteErrors: 0, BurnInVerdict: not BurnInVerdict.Bad }
                && chip.Part?.SizeBytes >= neededBytes);
        return isReusable ? $"Take it out, or reuse it with {SpareCommand(sockets)}." : "Take it out.";
    }

    private static IEnumerable<Diagnosis> OfForeign(Examination pod)
    {
        var arrays = pod.Sockets.Where(chip => chip.State == SocketState.Foreign && pod.Sides.All(side => side.ArrayId != chip.ArrayId))
            .GroupBy(chip => chip.ArrayId, chip => chip.Socket);
        foreach (IGrouping<int, int> array in arrays)
        {
            yield return array.Key == 0
                ? new(
                    ProblemKind.OtherData,
                    $"Other data, which is left alone, is on {Words.Sockets(array)}.",
                    CureOfOtherData(pod, [.. array]))
                : new(
                    ProblemKind.OtherArray,
                    $"Chips of array {array.Key:X8}, which are left alone, are in {Words.Sockets(array)}.",
                    "Take them out, and keep them with the rest of their array.");
        }
    }

    private static string CureOfOtherData(Examination pod, int[] sockets) => pod.Status switch
    {
        // That firmware does not say whether the data is another array's.
        _ when pod.IsFirstFirmware => "Take it out. It may belong to another array.",
        { State: PodState.Unformatted } when pod.Sockets.All(chip => chip.State != SocketState.Foreign || chip.ArrayId == 0) =>
            "Take it out, or destroy that data with 'xorpod format --force'.",
        _ when pod.IsWritable => $"Take it out, or destroy that data with {SpareCommand(sockets)}.",
        _ => "Take it out.",
    };

    private static string SpareCommand(int[] sockets) => $"'xorpod spare {OneOf(sockets)} --force'";

    private static string OneOf(int[] sockets) => sockets is [var only] ? $"{only}" : "SOCKET";
}
