namespace XorPod.Simulator.Faults;

/// <summary>How the sockets are wired, and what is wrong with it. All zeros is a sound board.</summary>
internal sealed record Wiring
{
    /// <summary>The address lines that reach no decoder, as a mask of socket-number bits: 0xF8 on a breadboard with one.</summary>
    public int UnwiredAddressMask { get; init; }

    /// <summary>Above this clock, data comes back one bit late.</summary>
    public int FastestClockHertz { get; init; }

    /// <summary>The byte that MISO gives whatever the chips say: 0x00 or 0xFF.</summary>
    public byte? StuckMiso { get; init; }

    /// <summary>Pairs of sockets whose chip selects are shorted together.</summary>
    public SocketPair[]? Bridges { get; init; }

    public void Distort(Span<byte> received, int clockHertz)
    {
        if (StuckMiso is { } level)
        {
            received.Fill(level);
        }
        else if (FastestClockHertz > 0 && clockHertz > FastestClockHertz)
        {
            for (int at = received.Length - 1; at >= 0; at--)
            {
                received[at] = (byte)((received[at] >> 1) | (at == 0 ? 0x80 : received[at - 1] << 7));
            }
        }
    }
}

internal readonly record struct SocketPair(int One, int Other);
