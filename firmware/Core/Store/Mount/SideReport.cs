using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>Puts the sides of a fork, or the arrays in a conflict, into the shape that users see.</summary>
internal static class SideReport
{
    public static PodSide[] OfHistories(SocketBank bank, HistoryChooser array)
    {
        var sides = new PodSide[array.SideCount > 1 ? array.SideCount : 0];
        for (int index = 0; index < sides.Length; index++)
        {
            History history = array.Sides[index];
            PodSide side = sides[index] = Of(bank, array, history, onlyOwnChips: true);
            side.IsServed = history == array.Winner;
            side.ChangedBlocks = history.Lineage.DistanceFrom(array.Sides[index == 0 ? 1 : 0].Lineage);
        }

        return sides;
    }

    public static PodSide[] OfArrays(SocketBank bank, HistoryChooser[] arrays, int count)
    {
        var sides = new PodSide[count];
        for (int index = 0; index < count; index++)
        {
            HistoryChooser array = arrays[index];
            sides[index] = Of(bank, array, array.SideCount == 0 ? null : array.Winner ?? array.Sides[0], onlyOwnChips: false);
        }

        return sides;
    }

    private static PodSide Of(SocketBank bank, HistoryChooser array, History? history, bool onlyOwnChips)
    {
        var sockets = new int[bank.Sockets.Length];
        int count = 0;
        foreach (Socket socket in bank.Sockets)
        {
            if (socket.Label.ArrayId == array.ArrayId && (!onlyOwnChips || array.SideOf(socket.Number) == history))
            {
                sockets[count++] = socket.Number;
            }
        }

        Findings findings = history?.Findings ?? new Findings { Outcome = Outcome.MetadataLost };
        return new PodSide
        {
            ArrayId = array.ArrayId,
            Sockets = Numbers.FirstOf(sockets, count),
            MissingSockets = findings.MissingSockets,
            IsWhole = findings.IsWhole,
            SizeBlocks = findings.Outcome == Outcome.Done ? findings.SizeBlocks : 0,
            UsedBlocks = findings.UsedBlocks,
            LastWriteSeconds = findings.HostChangeSeconds,
            ChangedBlocks = Lineage.UnknownDistance,
        };
    }
}
