using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Banks;

/// <summary>Gives each device a socket, such that any one bank may die. Budgets are in swaps, so every machine agrees.</summary>
internal static class BankAssignment
{
    public const int FullEffort = 40_000;

    /// <summary>For weighing many layouts. Whatever this finds, the full effort finds too.</summary>
    public const int SlightEffort = 3_000;

    // The assignments that are weighed for the spares' sake, times the square of the devices.
    private const int SpareEffort = 50_000;

    /// <param name="spec">The layout.</param>
    /// <param name="bankSize">The sockets in a bank.</param>
    /// <param name="sockets">The sockets to choose from, the preferred ones first.</param>
    /// <param name="swaps">How long to look.</param>
    /// <param name="socketOfLast">Where the last device must sit, if that matters.</param>
    /// <returns>The socket of each device, or null if no assignment was found.</returns>
    public static int[]? Find(LayoutSpec spec, int bankSize, IReadOnlyList<int> sockets, int swaps = FullEffort, int? socketOfLast = null)
    {
        if (IsRuledOut(spec, bankSize, sockets))
        {
            return null;
        }

        int[] pinned = socketOfLast is { } last ? [last] : [];
        int[] preferred = [.. sockets.Except(pinned).Take(spec.DeviceCount - pinned.Length).Order()];
        int[] start = [.. preferred, .. pinned];
        int[] spares = [.. sockets.Except(start)];
        var seating = new BankSeating(spec, bankSize, start, preferred);
        if (seating.Wander(swaps))
        {
            return swaps < FullEffort || spares.Length == 0 ? seating.SocketOfDevice : BestForSpares(seating.SocketOfDevice);
        }

        seating = new BankSeating(spec, bankSize, start, sockets.Except(pinned));
        return spares.Length > 0 && seating.Wander(swaps) ? seating.SocketOfDevice : null;

        // Of several assignments, the one in which the most devices have a spare that would keep it.
        int[] BestForSpares(int[] best)
        {
            int most = Replaceable(best);
            for (int seed = 2; seed * start.Length * start.Length <= SpareEffort && most < start.Length; seed++)
            {
                var other = new BankSeating(spec, bankSize, start, preferred);
                if (other.Wander(SlightEffort, seed) && Replaceable(other.SocketOfDevice) is var count && count > most)
                {
                    (best, most) = (other.SocketOfDevice, count);
                }
            }

            return best;
        }

        int Replaceable(int[] socketOfDevice) => new BankSeating(spec, bankSize, socketOfDevice, spares).CountReplaceable(spares);
    }

    /// <summary>Whether counting alone shows that there is no assignment.</summary>
    public static bool IsRuledOut(LayoutSpec spec, int bankSize, IEnumerable<int> sockets)
    {
        int most = BankJudge.MostDevicesInABank(spec);
        return sockets.CountBy(socket => socket / bankSize).Sum(bank => Math.Min(bank.Value, most)) < spec.DeviceCount;
    }

    /// <summary>The sockets one from each bank in turn. The first of them fill the banks evenly, and leave spares in many.</summary>
    public static int[] InTurn(IEnumerable<int> sockets, int bankSize) =>
    [
        .. sockets.Order().GroupBy(socket => socket / bankSize)
            .SelectMany(bank => bank.Index())
            .OrderBy(socket => socket.Index)
            .Select(socket => socket.Item),
    ];

    /// <summary>The swaps of two sockets' chips that make a seating hold, as few as were found.</summary>
    /// <returns>Null if none were found.</returns>
    public static List<(int From, int To)>? Repair(LayoutSpec spec, int bankSize, int[] socketOfDevice, IReadOnlyList<int> openSockets)
    {
        var seating = new BankSeating(spec, bankSize, socketOfDevice, openSockets);
        seating.Descend();
        return seating.Wander(FullEffort) ? SwapsBetween([.. socketOfDevice], seating.SocketOfDevice, bankSize, openSockets) : null;
    }

    // Only a device's bank matters, so one that is in the right bank stays in its socket.
    private static List<(int From, int To)> SwapsBetween(int[] now, int[] wanted, int bankSize, IReadOnlyList<int> openSockets)
    {
        List<(int From, int To)> swaps = [];
        for (int device = 0; device < now.Length; device++)
        {
            (int from, int bank) = (now[device], wanted[device] / bankSize);
            if (from / bankSize == bank)
            {
                continue;
            }

            int to = openSockets.Where(socket => socket / bankSize == bank && BankWantedBy(socket) != bank)
                .OrderByDescending(socket => BankWantedBy(socket) == from / bankSize)
                .ThenByDescending(socket => BankWantedBy(socket) is not null)
                .First();
            if (Array.IndexOf(now, to) is >= 0 and int displaced)
            {
                now[displaced] = from;
            }

            now[device] = to;
            swaps.Add((from, to));
        }

        return swaps;

        int? BankWantedBy(int socket) => Array.IndexOf(now, socket) is >= 0 and int device ? wanted[device] / bankSize : null;
    }
}
