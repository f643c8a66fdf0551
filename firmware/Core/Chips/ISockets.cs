namespace XorPod.Core.Chips;

/// <summary>The sockets of an enclosure, numbered from 0.</summary>
public interface ISockets
{
    /// <summary>The number of sockets, at most 256.</summary>
    int Count { get; }

    /// <summary>
    /// Brings whatever is in the socket to a known idle state, from any state that a reset or a stuck operation
    /// left it in, and identifies it. Stored bytes do not change. The result replaces any earlier one for the socket.
    /// </summary>
    /// <returns>The chip, or null for an empty socket and for a chip that cannot be used.</returns>
    IChip? Probe(int socket);

    /// <summary>Why the last probe refused the socket's chip, in ASCII; null if it did not, or found none.</summary>
    string? Refusal(int socket);
}
