using XorPod.Core.Chips;

namespace XorPod.Board;

/// <summary>Stands in for the sockets when the settings' pins are refused, so that every host shows the reason.</summary>
internal sealed class RefusedSockets(string refusal) : ISockets
{
    public int Count => 1;

    public IChip? Probe(int socket) => null;

    public string? Refusal(int socket) => "the firmware's settings are wrong: " + refusal;
}
