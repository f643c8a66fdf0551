namespace XorPod.Core.Chips;

/// <summary>An SPI bus with a chip select for each socket. One call is one pulse of that chip select.</summary>
public interface IChipBus
{
    /// <summary>Clocks out the first bytes of the buffer.</summary>
    void Send(int socket, byte[] sent, int count);

    /// <summary>Clocks out the first bytes of one buffer, and fills as many of the other with what comes back meanwhile.</summary>
    void Exchange(int socket, byte[] sent, byte[] received, int count);
}
