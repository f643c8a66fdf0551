using XorPod.Core;
using XorPod.Core.Layouts;

namespace XorPod.Cli.Monitoring;

internal enum Role
{
    None,
    Data,
    Parity,

    /// <summary>Data in some groups or rows, and parity in others.</summary>
    Mixed,
}

/// <summary>The enclosure at one look.</summary>
internal sealed record Snapshot(PodStatus Status, IReadOnlyList<SocketStatus> Sockets, LayoutForms? Layout)
{
    public IReadOnlyList<PodSide> Sides { get; init; } = [];

    public static double? WearOf(SocketStatus socket) =>
        socket.Part is { RatedCycles: > 0 } part ? (double)socket.MaxEraseCount / part.RatedCycles : null;

    public Role RoleOf(SocketStatus socket)
    {
        if (socket.Member < 0 || Layout is null)
        {
            return Role.None;
        }

        Layout form = Layout.At(Status.TargetTolerance);
        if (Status.PlacementRows > 1 || Status.Members > form.DeviceCount)
        {
            return Role.Mixed;
        }

        int parityRows = Enumerable.Range(0, form.RowsPerDevice).Count(row => form.IsParity((socket.Member * form.RowsPerDevice) + row));
        return parityRows == 0 ? Role.Data : parityRows == form.RowsPerDevice ? Role.Parity : Role.Mixed;
    }
}
