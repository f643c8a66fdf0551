using XorPod.Analysis.Banks;
using XorPod.Analysis.Layouts;
using XorPod.Core;
using XorPod.Core.Layouts;

namespace XorPod.Client.Formatting;

/// <summary>Whether an array with banks would survive the loss of any one now, and how to make it so again.</summary>
public sealed class BankReport
{
    private readonly Lazy<ChipMove[]> _moves;

    private BankReport(int bankSize, bool isWhole, int[] weakBanks, Func<ChipMove[]> findMoves)
    {
        BankSize = bankSize;
        Holds = isWhole && weakBanks.Length == 0;
        WeakBanks = weakBanks;
        _moves = new(findMoves);
    }

    /// <summary>The sockets in a bank.</summary>
    public int BankSize { get; }

    /// <summary>
    /// Whether any one bank may die at either tolerance, and from tolerance 3 up a further chip with it. That takes a whole array.
    /// </summary>
    public bool Holds { get; }

    /// <summary>The banks, from 0, whose chips should not be together.</summary>
    public IReadOnlyList<int> WeakBanks { get; }

    /// <summary>What leaves no bank weak, in order. Empty if none is, if a member is missing, or if no way was found.</summary>
    public IReadOnlyList<ChipMove> Moves => _moves.Value;

    /// <summary>Judges the chips where they are now.</summary>
    /// <param name="pod">The enclosure.</param>
    /// <param name="status">What <see cref="PodClient.GetStatus"/> gives.</param>
    /// <param name="sockets">What <see cref="PodClient.GetSockets"/> gives.</param>
    /// <returns>Null unless the array has banks.</returns>
    public static BankReport? Of(PodClient pod, PodStatus status, IReadOnlyList<SocketStatus> sockets)
    {
        ArgumentNullException.ThrowIfNull(pod);
        ArgumentNullException.ThrowIfNull(status);
        ArgumentNullException.ThrowIfNull(sockets);
        return status.BankSize > 0 ? Of(status.BankSize, pod.GetLayout(), status, sockets) : null;
    }

    private static BankReport Of(int bankSize, LayoutForms layout, PodStatus status, IReadOnlyList<SocketStatus> sockets)
    {
        int[] socketOfDevice = [.. Enumerable.Repeat(-1, layout.Low.DeviceCount)];
        foreach (SocketStatus socket in sockets.Where(socket => socket.Member >= 0 && socket.Member < socketOfDevice.Length))
        {
            socketOfDevice[socket.Member] = socket.Socket;
        }

        // A member that is in no socket gets a bank of its own, beyond the real ones.
        int realBanks = (sockets.Count / bankSize) + 1;
        int[] seats = [.. socketOfDevice.Select((socket, device) => socket >= 0 ? socket : (realBanks + device) * bankSize)];
        bool hasAll = status.MissingMembers == 0 && !socketOfDevice.Contains(-1);
        LayoutSpec spec = SpecParser.Xor(layout);
        int[] weakBanks = new BankSeating(spec, bankSize, seats, openSockets: []).WeakBanks;
        return new BankReport(
            bankSize,
            hasAll && status.SafeFailures >= status.Tolerance && status.RebuildWork == 0,
            weakBanks,
            () => hasAll && weakBanks.Length > 0 ? MovesFor(spec, bankSize, seats, sockets) : []);
    }

    private static ChipMove[] MovesFor(LayoutSpec spec, int bankSize, int[] seats, IReadOnlyList<SocketStatus> sockets)
    {
        // The controller can address more sockets than a board has, so only those up to the last chip are known to exist.
        int last = sockets.Last(socket => socket.State != SocketState.Empty).Socket;
        HashSet<int> empty =
            [.. sockets.Where(socket => socket.State is SocketState.Empty or SocketState.Missing).Select(one => one.Socket)];
        List<ChipMove> moves = [];
        foreach ((int from, int to) in BankAssignment.Repair(spec, bankSize, seats, [.. Enumerable.Range(0, last + 1)]) ?? [])
        {
            bool isEmpty = empty.Remove(to);
            moves.Add(new ChipMove(from, to, IsSwap: !isEmpty));
            if (isEmpty)
            {
                empty.Add(from);
            }
        }

        return [.. moves];
    }
}
