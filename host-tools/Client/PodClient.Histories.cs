using XorPod.Client.Link;
using XorPod.Core;
using XorPod.Core.Protocol;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Client;

public sealed partial class PodClient
{
    private const long LargestVolumeBytes = (long)int.MaxValue * BlockBytes;

    /// <summary>The histories or arrays that the chips leave to choose between. Empty if there is no choice.</summary>
    public IReadOnlyList<PodSide> GetSides() => GetSides(GetStatus());

    /// <summary>Reads any range of the side that a chip belongs to, whether or not it is served, and changes no chip.</summary>
    /// <param name="socket">The socket of one of the side's chips.</param>
    /// <param name="offsetBytes">Where to start.</param>
    /// <param name="destination">The buffer to fill.</param>
    /// <exception cref="DataLostException">Some bytes are lost. They read as zeros, and the rest of the buffer is right.</exception>
    /// <exception cref="PodRefusedException">The chip names no side, or the range ends past that side's volume.</exception>
    public void ReadSide(int socket, long offsetBytes, Span<byte> destination)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offsetBytes);
        if (destination.Length > LargestVolumeBytes - offsetBytes)
        {
            throw Refusals.Of(Reply.Refusing(Outcome.OutOfRange));
        }

        ReadBlocks(offsetBytes, destination, block => Request.Of(Operation.ReadSide, fields =>
        {
            fields.WriteInt32(socket);
            fields.WriteInt32(block);
        }));
    }

    /// <summary>
    /// Keeps the side that a chip belongs to, and gives up the other sides of its array, whose chips are then rebuilt over.
    /// Another array's chips are left alone.
    /// </summary>
    /// <param name="socket">The socket of one of the side's chips.</param>
    public void Resolve(int socket) => Ask(Operation.Resolve, fields => fields.WriteInt32(socket));

    /// <summary>Forgets the chips that have failed or been replaced, and the warnings about them.</summary>
    public void Clear() => Ask(Operation.Clear);

    /// <summary>
    /// Once chips have brought another history than this client has seen, every read, write, trim and flush is refused with
    /// <see cref="Outcome.HistoryChanged"/>. This gives up the writes that were not flushed, and goes on with whatever is served.
    /// Drop all that you have cached of the volume first.
    /// </summary>
    public void AcceptHistory()
    {
        _conversation.AcceptHistory();
        Volatile.Write(ref _knownSizeBytes, 0);
    }

    internal IReadOnlyList<PodSide> GetSides(PodStatus status)
    {
        List<PodSide> sides = [];
        try
        {
            while (sides.Count < status.SideCount)
            {
                sides.Add(Parse(AskFrom(Operation.Side, sides.Count), SideMessage.Read));
            }
        }
        catch (PodRefusedException refusal) when (refusal.Code == Outcome.OutOfRange)
        {
            // Chips have come or gone since the status, and the sides with them.
        }

        return sides;
    }
}
