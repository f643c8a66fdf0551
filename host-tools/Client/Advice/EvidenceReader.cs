using XorPod.Core;
using XorPod.Core.Health;
using XorPod.Core.Layouts;

namespace XorPod.Client.Advice;

/// <summary>Gathers the evidence from a controller.</summary>
internal static class EvidenceReader
{
    private const double SecondsPerHour = 3600;

    /// <param name="ratedCycles">The chips' endurance, in place of the one that the drivers assume.</param>
    public static ServiceEvidence Read(PodClient pod, PodStatus status, LayoutForms layout, int? ratedCycles)
    {
        (IReadOnlyList<SocketStatus> sockets, Policy policy) = (pod.GetSockets(), pod.GetPolicy());
        return new ServiceEvidence
        {
            Tolerance = status.TargetTolerance,
            CapacityBytes = new Dictionary<int, long>
            {
                [layout.LowTolerance] = (long)status.LowToleranceCapacityBlocks * PodClient.BlockBytes,
                [layout.HighTolerance] = (long)status.HighToleranceCapacityBlocks * PodClient.BlockBytes,
            },
            UsedBytes = (long)status.UsedBlocks * PodClient.BlockBytes,
            Chips = [.. sockets.Where(IsMember)
                .Select(socket => new ChipEvidence(socket.Socket, WearOf(socket, ratedCycles), socket.BurnInVerdict))],
            PowerOnHours = status.PowerOnSeconds / SecondsPerHour,
            ChipHours = status.ChipSeconds / SecondsPerHour,
            Failures = status.ChipFailures,
            CondemnedChips = sockets.Count(socket => socket.BurnInVerdict == BurnInVerdict.Bad && socket.Member < 0),
            FailuresInWindow = status.RecentChipFailures,
            WindowHours = policy.WindowHours,
            HoursSinceSwitch = status.LastSwitchSeconds == 0 ? null : (status.PowerOnSeconds - status.LastSwitchSeconds) / SecondsPerHour,
            WearLimit = policy.WearPercent == 0 ? 1 : policy.WearPercent / 100.0,
            WearHistory =
            [
                .. pod.GetEvents().Where(entry => entry.Kind == EventKind.Advice)
                    .Select(entry => new WearMark(entry.Seconds / SecondsPerHour, AdviceRecord.WearOf(entry.Detail))),
            ],
            Trigger = status.Trigger,
            State = status.State,
        };
    }

    private static bool IsMember(SocketStatus socket) =>
        socket.State is SocketState.Online or SocketState.Rebuilding or SocketState.Failing;

    /// <summary>A part that overwrites in place and states no limit has none. Flash always has one, stated or not.</summary>
    private static double? WearOf(SocketStatus socket, int? ratedCycles) => (ratedCycles ?? socket.Part?.RatedCycles) switch
    {
        > 0 and int cycles => (double)socket.MaxEraseCount / cycles,
        _ => socket.Part is { NeedsErase: false } ? 0 : null,
    };
}
