using XorPod.Cli.Shell;
using XorPod.Core;

namespace XorPod.Cli.Status;

/// <summary>Doubts about which data is the newest.</summary>
internal static class HistoryDiagnoses
{
    public static IEnumerable<Diagnosis> Of(Examination pod)
    {
        if (pod.Status.Obstacle == Outcome.Conflict)
        {
            yield return OfConflict(pod.Sides);
        }
        else if (pod.Status.Obstacle == Outcome.NewestIncomplete)
        {
            yield return OfIncomplete(pod.Sides);
        }
        else if (pod.SocketsIn(SocketState.SetAside) is [_, ..] setAside)
        {
            yield return OfSetAside(pod, setAside);
        }

        PodSide? served = pod.Sides.FirstOrDefault(side => side.IsServed);
        PodSide[] hidden = [.. pod.Sides.Where(side => served is not null && side.ArrayId != served.ArrayId)];
        foreach (PodSide rival in hidden)
        {
            yield return OfHiddenArray(served!, rival);
        }

        // While the other side's chips are here, it is they who have been written elsewhere, and that has been said.
        if (pod.Status.MayBeStale && (pod.Sides.Count == 0 || hidden.Length > 0))
        {
            yield return new(
                ProblemKind.MayBeStale,
                "The chips that are away could have been written elsewhere, so this may not be the newest data.",
                "Put them back before you write. If they are dead, or have not been used since, run 'xorpod clear'.");
        }
    }

    /// <summary>For the commands that hand out data.</summary>
    public static void Warn(Terminal terminal, Examination pod)
    {
        foreach (Diagnosis doubt in Of(pod).Where(doubt => doubt.Kind != ProblemKind.Conflict))
        {
            terminal.Note($"Warning: {doubt.Problem} See 'xorpod status'.");
        }
    }

    private static Diagnosis OfConflict(IReadOnlyList<PodSide> sides)
    {
        string rivals = sides.DistinctBy(side => side.ArrayId).Count() > 1
            ? $"{sides.Count} arrays"
            : $"{sides.Count} histories of the array, each with writes of its own";
        PodSide[] whole = [.. sides.Where(side => side is { IsWhole: true, Sockets.Length: > 0 })];
        return new(
            ProblemKind.Conflict,
            $"The chips hold {rivals}. Nothing is read or written until one is chosen.",
            whole.Length > 0
                ? $"Copy out what you need with {string.Join(" or ", whole.Select(ReadCommand))}. "
                    + $"Then keep one side with {string.Join(" or ", whole.Select(KeepCommand))}."
                : $"No side is whole. Put back the missing chips of the one that you want{LastSeen(sides)}. "
                    + "Otherwise 'xorpod recover' saves what is left of each.");
    }

    private static Diagnosis OfIncomplete(IReadOnlyList<PodSide> sides)
    {
        string fallback = sides.FirstOrDefault(side => side is { IsServed: false, IsWhole: true, Sockets.Length: > 0 }) is { } older
            ? $" If they are gone for good, {KeepCommand(older)} gives up the newest writes and goes back to the older state."
            : "";
        return new(
            ProblemKind.NewestIncomplete,
            "The newest data needs chips that are absent. It is read as far as it can be, and nothing is written.",
            $"Put back the missing chips{LastSeen(sides.Where(side => side.IsServed))}.{fallback}");
    }

    private static Diagnosis OfSetAside(Examination pod, int[] setAside)
    {
        PodSide? other = pod.Sides.FirstOrDefault(side => side is { IsServed: false, SizeBlocks: > 0, Sockets.Length: > 0 });
        int[] served = pod.Sides.FirstOrDefault(side => side.IsServed)?.Sockets ?? pod.SocketsIn(SocketState.Online);
        return new(
            ProblemKind.SetAside,
            $"Set aside, with writes that the served data lacks: {Words.Sockets(setAside)}.",
            (other is null ? "Take them out and keep them, " : $"Copy out what is left of their side with {ReadCommand(other)}, ")
                + "or put back the other chips of that side."
                + (served is [var first, ..] ? $" Once you are sure of the served side, run 'xorpod resolve --keep {first}'." : ""));
    }

    private static Diagnosis OfHiddenArray(PodSide served, PodSide rival) => new(
        ProblemKind.SetAside,
        $"Array {served.ArrayId:X8} in {Words.Sockets(served.Sockets)} is served, "
            + $"but array {rival.ArrayId:X8} in {Words.Sockets(rival.Sockets)} is whole too.",
        $"Say which to serve with {KeepCommand(served)} or {KeepCommand(rival)}. Neither is erased.");

    private static string LastSeen(IEnumerable<PodSide> sides) =>
        sides.SelectMany(side => side.MissingSockets).Distinct().ToList() is [_, ..] missing
            ? $", last seen in {Words.Sockets(missing)}"
            : "";

    private static string ReadCommand(PodSide side) =>
        $"'xorpod read side-{side.Sockets[0]}.img --side {side.Sockets[0]} --length {Blocks.ToBytes(side.SizeBlocks)}'";

    private static string KeepCommand(PodSide side) => $"'xorpod resolve --keep {side.Sockets[0]}'";
}
