using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Client.Link;
using XorPod.Core;
using XorPod.Core.Health;

namespace XorPod.Cli.Status;

/// <summary>Something that is wrong, and what to do about it.</summary>
internal sealed record Diagnosis(string Problem, string Action)
{
    /// <summary>All that is wrong, the worst first.</summary>
    public static Diagnosis[] Of(PodStatus status, IReadOnlyList<SocketStatus> sockets) =>
        [.. OfArray(status, sockets), .. OfChips(status, sockets)];

    public static string Summary(PodStatus status) =>
        $"The array {(status.LostBlocks > 0 ? "has lost data" : $"is {Words.Name(status.State)}")}. {Safety(status)}";

    public static string Safety(PodStatus status) => status switch
    {
        { State: PodState.Lost } => "No further failure is safe.",
        { SafeFailures: 0 } => "One more failure may lose data.",
        { SafeFailures: 1 } => "Any one more chip can fail without loss.",
        _ => $"Any {status.SafeFailures} more chips can fail without loss.",
    };

    public static void ThrowIfLost(PodStatus status, IReadOnlyList<ByteRange> lostRanges)
    {
        if (lostRanges.Count > 0)
        {
            Diagnosis loss = OfLoss(status);
            throw new CommandException(ExitCode.DataLost, $"{loss.Problem} It is bytes {ByteRange.Describe(lostRanges)}.\n{loss.Action}");
        }
    }

    private static Diagnosis OfLoss(PodStatus status) => new(
        $"{Blocks.Size(status.LostBlocks)} is lost; the rest still reads.",
        status.UnavailableBlocks > 0
            ? $"Put back the missing chips, which would restore {Blocks.Size(status.UnavailableBlocks)}. "
                + "If they are gone for good, fit blank ones and run 'xorpod rebuild --accept-loss'."
            : "Write the lost ranges again from a backup, or trim them.");

    private static Diagnosis OfUnformatted(IReadOnlyList<SocketStatus> sockets)
    {
        if (sockets.Any(socket => socket.State == SocketState.Testing))
        {
            return new("A burn-in has the chips.", "When it has finished, run 'xorpod format'.");
        }

        if (sockets.Any(socket => socket is { Part: not null, BurnInVerdict: BurnInVerdict.Unknown }))
        {
            return new("The chips hold no array.", "Qualify them with 'xorpod burnin', then run 'xorpod format'.");
        }

        return sockets.Any(socket => socket.Part is not null)
            ? new("The chips are burnt in, and hold no array.", "Run 'xorpod format'.")
            : new("No usable chip answers.", "Check the wiring and the chips' power, and run 'xorpod probe'.");
    }

    private static IEnumerable<Diagnosis> OfArray(PodStatus status, IReadOnlyList<SocketStatus> sockets)
    {
        if (status.State == PodState.Unformatted)
        {
            yield return OfUnformatted(sockets);
        }
        else if (status.Obstacle == Outcome.TooFewChips)
        {
            yield return new(
                $"Too few of the array's chips are present to {(status.SizeBlocks > 0 ? "write to" : "open")} it.",
                "Check the wiring and the power, and put back the missing chips, in any sockets. "
                    + "Otherwise 'xorpod recover' saves what is left.");
        }
        else if (status.Obstacle != Outcome.Done)
        {
            string[] sentences = Refusals.Explain(status.Obstacle, status.HeapBytes).Split(". ", 2);
            yield return new($"{sentences[0].TrimEnd('.')}.", sentences[^1]);
        }

        if (status.LostBlocks > 0)
        {
            yield return OfLoss(status);
        }

        if (status.AlarmBlocksToFree > 0)
        {
            yield return new(
                $"The higher tolerance is due, because {Refusals.Describe(status.Trigger)}, but the data does not fit it.",
                $"Free {Blocks.ToBytes(status.AlarmBlocksToFree)} bytes with 'xorpod trim'. The switch then starts by itself.");
        }
        else if (status.Trigger is Trigger.Wear or Trigger.EraseTime)
        {
            yield return new(
                $"The array is getting old: {Refusals.Describe(status.Trigger)}.",
                "Fit blank chips, and replace the most worn with 'xorpod evict SOCKET'.");
        }

        if (status is { RebuildWork: > 0, MissingMembers: > 0, SpareSpaceChips: 0 } && SocketsIn(sockets, SocketState.Rebuilding) is null)
        {
            yield return new(
                $"The controller is mending {Words.Count(status.RebuildWork, "group")} on the chips that are left.",
                "Keep the power on.");
        }
        else if (status.RebuildWork > 0)
        {
            string onto = status.SpareSpaceChips == 0 && SocketsIn(sockets, SocketState.Rebuilding) is { } filling
                ? $" onto {filling}"
                : "";
            yield return new(
                $"A rebuild{onto} has {Words.Count(status.RebuildWork, "group")} to go.",
                "Keep the power on. 'xorpod rebuild' waits for it, and 'xorpod events' says what happened.");
        }

        if (status.CapacityBlocks > 0 && status.UsedBlocks >= status.CapacityBlocks)
        {
            yield return new("The array is full, and takes no new blocks.", "Free some space with 'xorpod trim'.");
        }
    }

    private static IEnumerable<Diagnosis> OfChips(PodStatus status, IReadOnlyList<SocketStatus> sockets)
    {
        string cure = SocketsIn(sockets, SocketState.Blank) is { } blank
            ? $"Run 'xorpod rebuild' to use what is blank in {blank}; or put back what is missing, in any socket."
            : "Put back what is missing, in any socket; or fit blank chips and run 'xorpod rebuild'.";
        var missingFirst = sockets.GroupBy(socket => socket.State).OrderBy(group => group.Key != SocketState.Missing);
        foreach (IGrouping<SocketState, SocketStatus> group in missingFirst)
        {
            if (OfState(group.Key, Words.Sockets(group.Select(socket => socket.Socket)), status, cure) is { } diagnosis)
            {
                yield return diagnosis;
            }
        }

        // A missing member's socket shows the chip that is in it now, if there is one.
        int unnamed = status.MissingMembers - sockets.Count(socket => socket.State is SocketState.Missing or SocketState.Failing);
        if (unnamed > 0)
        {
            yield return new($"The array lacks {Words.Count(unnamed, "chip")}, taken out or overwritten.", cure);
        }

        SocketStatus[] erring = [.. sockets.Where(chip => chip.State == SocketState.Online && chip.ReadErrors + chip.WriteErrors > 0)];
        if (erring.Length > 0)
        {
            yield return new(
                $"Reads or writes have failed in {Words.Sockets(erring.Select(socket => socket.Socket))}.",
                "Run 'xorpod scrub'. If a chip's count keeps growing, replace it with 'xorpod evict SOCKET'.");
        }

        foreach (SocketStatus refused in sockets.Where(socket => socket.State == SocketState.Unsupported))
        {
            yield return new(
                $"The chip in socket {refused.Socket} cannot be used: {refused.Refusal?.TrimEnd('.')}.",
                "Check its wiring, or replace it.");
        }
    }

    private static string? SocketsIn(IReadOnlyList<SocketStatus> sockets, SocketState state) =>
        sockets.Where(socket => socket.State == state).Select(socket => socket.Socket).ToList() is [_, ..] numbers
            ? Words.Sockets(numbers)
            : null;

    private static Diagnosis? OfState(SocketState state, string sockets, PodStatus status, string cure) => state switch
    {
        SocketState.Missing when status is { MissingMembers: > 0, State: PodState.Healthy } =>
            new($"No chip answers in {sockets}. The data is in spare space, with full protection.", cure),
        SocketState.Missing => new(
            $"No chip answers in {sockets}.",
            status.MissingMembers > 0 ? cure : "No data depends on that. 'xorpod spare' adds a new spare."),
        SocketState.Failing => new($"Failing: {sockets}.", "Fit a blank chip for each and run 'xorpod rebuild', before you take them out."),
        SocketState.Stale =>
            new($"Replaced by another chip, and unused: {sockets}.", "Take it out, or reuse it with 'xorpod spare SOCKET --force'."),
        SocketState.Duplicate =>
            new($"A copy of another chip, and unused: {sockets}.", "Take it out, or reuse it with 'xorpod spare SOCKET --force'."),
        SocketState.Foreign when status.State == PodState.Unformatted =>
            new($"Other data is on {sockets}.", "'xorpod format --force' destroys it."),
        SocketState.Foreign => new(
            $"Other data, which is left alone, is on {sockets}.",
            "Take it out, or destroy that data with 'xorpod spare SOCKET --force'."),
        SocketState.Testing => new($"Burn-in holds {sockets}.", "Let it finish, or go on with it by running 'xorpod burnin' again."),
        _ => null,
    };
}
