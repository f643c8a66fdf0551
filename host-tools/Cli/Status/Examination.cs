using XorPod.Client;
using XorPod.Client.Formatting;
using XorPod.Core;
using XorPod.Core.Health;

namespace XorPod.Cli.Status;

/// <summary>All that the controller tells of its chips, from one look.</summary>
internal sealed record Examination(PodStatus Status, IReadOnlyList<SocketStatus> Sockets, IReadOnlyList<PodSide> Sides)
{
    public const string FirstFirmware = "1.0.0";

    /// <summary>An array whose chips are all locked or without power looks like an empty enclosure, and must not pass for one.</summary>
    public bool NoChipAnswers =>
        Status.State == PodState.Unformatted && Sockets.All(socket => socket.State is SocketState.Empty or SocketState.Unsupported);

    public bool IsWritable => Status is { SizeBlocks: > 0, Obstacle: Outcome.Done };

    /// <summary>That firmware leaves some things out of its reports.</summary>
    public bool IsFirstFirmware => Status.FirmwareVersion == FirstFirmware;

    public int Spares => IsFirstFirmware ? SocketsIn(SocketState.Spare).Length : Status.Spares;

    /// <summary>Null unless the array has banks, and they were asked about.</summary>
    public BankReport? Banks { get; private init; }

    /// <summary>Null unless the volume holds files, something is lost or short of room, and that was asked about.</summary>
    public FileAdvice? Files { get; private init; }

    /// <summary>The sockets whose blank chip failed to join, if that was asked about. The chip may be another by now.</summary>
    public IReadOnlyList<int> Rejected { get; private init; } = [];

    public static Examination Of(PodClient pod)
    {
        PodStatus status = pod.GetStatus();
        return new Examination(status, pod.GetSockets(), pod.GetSides(status));
    }

    public static Examination WithBanks(PodClient pod)
    {
        Examination found = Of(pod);
        PodStatus status = found.Status;
        bool needsAdvice = status.LostBlocks > 0 || status.AlarmBlocksToFree > 0
            || (status.UsedBlocks > 0 && status.UsedBlocks >= status.CapacityBlocks);
        return found with
        {
            Banks = BankReport.Of(pod, status, found.Sockets),
            Rejected = found.SocketsIn(SocketState.Blank) is [_, ..] blank && status.SizeBlocks > 0 ? RejectedAmong(blank, pod) : [],
            Files = needsAdvice ? FileAdvice.Of(pod, status.LostBlocks > 0 ? pod.GetLostRanges() : []) : null,
        };
    }

    public int[] SocketsIn(SocketState state) => [.. Sockets.Where(socket => socket.State == state).Select(socket => socket.Socket)];

    private static int[] RejectedAmong(int[] sockets, PodClient pod)
    {
        IReadOnlyList<PodEvent> events = pod.GetEvents();
        bool Settles(PodEvent entry, int socket) =>
            entry.Kind == EventKind.Cleared || (entry.Kind is EventKind.ChipAdded or EventKind.ChipRejected && entry.Socket == socket);
        return [.. sockets.Where(socket => events.LastOrDefault(entry => Settles(entry, socket))?.Kind == EventKind.ChipRejected)];
    }
}
