using XorPod.Core;

namespace XorPod.Torture;

/// <summary>The two ways back to health once the faults have stopped: by waiting, and by fitting blank chips.</summary>
internal static class Healing
{
    private const int HoursAllowed = 24;
    private const int MostRebuilds = 4;

    /// <summary>
    /// After faults that left the chips sound, every chip and every extent must be back in service within a day, with no host.
    /// </summary>
    public static void RequireByItself(Rig rig)
    {
        bool IsWell() => IsHealthy(rig)
            && Sockets(rig).All(socket => socket.Member < 0 || (socket.BadExtents == 0 && socket.State != SocketState.Failing));

        for (int hour = 0; hour < HoursAllowed && !IsWell(); hour++)
        {
            rig.Enclosure.Clock.Advance(TimeSpan.FromHours(1));
            rig.Settle();
        }

        BrokenPromiseException.Unless(IsWell(), $"A day after the faults, the array is still {Describe(rig)}.");
    }

    /// <summary>
    /// Does what status advises: takes out the chips that are unused, fits blank ones for those that are gone or failing, and rebuilds.
    /// </summary>
    public static void RequireWithBlankChips(Rig rig)
    {
        for (int round = 0; round < MostRebuilds; round++)
        {
            rig.Enclosure.Clock.Advance(TimeSpan.FromHours(1));
            rig.Settle();
            SocketStatus[] sockets = [.. Sockets(rig)];
            int failing = sockets.Count(socket => socket.State == SocketState.Failing);
            if (IsHealthy(rig) && failing == 0)
            {
                return;
            }

            IEnumerable<SocketStatus> free = sockets.Where(socket => socket.State is SocketState.Stale or SocketState.Missing)
                .Concat(sockets.Where(socket => socket.State == SocketState.Empty).Take(failing));
            foreach (SocketStatus socket in free)
            {
                rig.Enclosure.Replace(socket.Socket, rig.Enclosure.ChipIn(socket.Socket)?.Part ?? rig.Enclosure[0].Part);
            }

            rig.Enclosure.Clock.Advance(TimeSpan.FromSeconds(15));
            Outcome outcome = Rig.Patiently(() => rig.Pod.Rebuild(acceptLoss: false));
            Trace.Line(rig, $"rebuild answers {outcome}");
        }

        BrokenPromiseException.Unless(IsHealthy(rig.Settle()), $"With blank chips and a rebuild, the array is still {Describe(rig)}.");
    }

    private static IEnumerable<SocketStatus> Sockets(Rig rig) => Enumerable.Range(0, rig.Pod.SocketCount).Select(rig.Pod.Socket);

    private static bool IsHealthy(Rig rig) =>
        rig.Pod.Status() is { State: PodState.Healthy } status && status.SafeFailures >= status.Tolerance;

    private static string Describe(Rig rig)
    {
        PodStatus status = rig.Pod.Status();
        int bad = Sockets(rig).Sum(socket => socket.BadExtents);
        return $"{status.State} ({status.Obstacle}, {status.SafeFailures} safe, {bad} bad extents)";
    }
}
