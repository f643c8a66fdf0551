using XorPod.Cli.Shell;
using XorPod.Core;

namespace XorPod.Cli.Status;

/// <summary>A side of a fork or a conflict, for people and for scripts.</summary>
internal static class SideText
{
    public static string Of(PodSide side) =>
        $"{(side.Sockets.Length > 0 ? Words.Sockets(side.Sockets) : "no chip of its own")}: {Details(side)}";

    public static string Details(PodSide side)
    {
        string?[] facts =
        [
            $"array {side.ArrayId:X8}",
            side.IsServed ? "served" : null,
            side.IsWhole ? "whole" : "not whole",
            side.SizeBlocks > 0 ? $"{Blocks.Size(side.UsedBlocks)} used of {Blocks.ToBytes(side.SizeBlocks)} bytes" : null,
            side.LastWriteSeconds > 0 ? $"last written at {Units.Duration(side.LastWriteSeconds / 3600.0)} of power-on time" : null,
            side.ChangedBlocks >= 0 ? $"{Blocks.Size(side.ChangedBlocks)} changed since the sides parted" : null,
        ];
        return string.Join(", ", facts.OfType<string>());
    }

    public static object ToJson(PodSide side) => new
    {
        arrayId = $"{side.ArrayId:X8}",
        side.Sockets,
        side.MissingSockets,
        served = side.IsServed,
        whole = side.IsWhole,
        sizeBytes = Blocks.ToBytes(side.SizeBlocks),
        usedBytes = Blocks.ToBytes(side.UsedBlocks),
        lastWriteSeconds = side.LastWriteSeconds > 0 ? side.LastWriteSeconds : (long?)null,
        changedBytes = side.ChangedBlocks >= 0 ? Blocks.ToBytes(side.ChangedBlocks) : (long?)null,
    };
}
