using XorPod.Board;
using XorPod.Simulator.Chips;
using XorPod.Simulator.Faults;

namespace XorPod.Simulator.Machine;

/// <summary>All that lies between the microcontroller's pins and the chips, and so outlasts a boot.</summary>
internal sealed class Backplane(ChipModel?[] chips, SimulatedClock clock, SeededRandom random)
{
    public const int NoSocket = -1;

    // The reference board's rail needs this long to drain.
    private const long ShortestPowerCycleNanoseconds = 50_000_000;

    private long _drainedAtNanoseconds;

    public SimulatedClock Clock => clock;

    public SimulatedWatchdog Watchdog { get; } = new(clock);

    public BusCounters Bus { get; set; } = new();

    /// <summary>What is really wired to each pin, whatever the firmware has been told.</summary>
    public BoardWiring Pinout { get; set; } = new();

    public Wiring Wiring { get; set; } = new();

    public bool IsPowered { get; set; }

    public long PoweredAtNanoseconds { get; private set; }

    /// <summary>Whether the chips have power whenever the board has.</summary>
    public bool IsAlwaysOn => Pinout.ChipPower == BoardWiring.NoPin || Wiring.LevelOf(Pinout.ChipPower) == true;

    public void SwitchChipPower(bool on)
    {
        if (on == IsPowered)
        {
            return;
        }

        IsPowered = on;
        PoweredAtNanoseconds = clock.Nanoseconds;
        foreach (ChipModel? chip in on ? [] : chips)
        {
            chip?.LosePower();
        }
    }

    /// <summary>The firmware sets the power switch.</summary>
    public void DrivePowerSwitch(bool on)
    {
        on = Wiring.LevelOf(Pinout.ChipPower) ?? on;
        if (on && !IsPowered && clock.Nanoseconds < _drainedAtNanoseconds)
        {
            throw new BrokenRuleException("the chips' power must stay off for 50 ms, or they do not reset");
        }

        if (IsPowered && !on)
        {
            _drainedAtNanoseconds = clock.Nanoseconds + ShortestPowerCycleNanoseconds;
        }

        SwitchChipPower(on);
    }

    /// <summary>Passes one transfer to the socket that the firmware means, as far as the wiring lets it.</summary>
    public BusUse Deliver(int meant, ReadOnlySpan<byte> sent, Span<byte> received, int clockHertz)
    {
        received.Fill(0xFF);
        int socket = SocketReached(meant);
        BusUse use = BusUse.Other;
        if (IsPowered && socket != NoSocket && socket < chips.Length)
        {
            use = Wiring.Bridges is { } bridges
                ? DeliverAcross(bridges, socket, sent, received)
                : chips[socket]?.Transfer(sent, received) ?? BusUse.Other;
        }

        if (Wiring.AddNoise(received, clockHertz, random) && socket != NoSocket)
        {
            // The firmware may have been told that a busy chip is ready.
            chips.ElementAtOrDefault(socket)?.Disturbed = true;
        }

        Wiring.Distort(received, clockHertz);
        return use;
    }

    private int SocketReached(int meant)
    {
        ChipSelection selection = Pinout.Selection;
        int socket = selection is DecoderTree ? meant & ~Wiring.UnwiredAddressMask : meant;
        foreach ((int pin, bool isHigh) in Wiring.StuckPins ?? [])
        {
            int line = Array.IndexOf(selection.Pins, pin);
            if (line >= 0 && selection is DecoderTree)
            {
                socket = isHigh ? socket | (1 << line) : socket & ~(1 << line);
            }
            else if ((line >= 0 && line == socket) || pin == selection.EnablePin || pin == Pinout.SpiClock || pin == Pinout.SpiMosi)
            {
                // A chip takes no command without an edge on its select and its clock, and none is all zeros or all ones.
                return NoSocket;
            }
        }

        return socket;
    }

    // Where two chips drive MISO at once, the low one wins.
    private BusUse DeliverAcross(SocketPair[] bridges, int socket, ReadOnlySpan<byte> sent, Span<byte> received)
    {
        foreach ((int one, int other) in bridges)
        {
            if ((one == socket || other == socket) && chips.ElementAtOrDefault(one + other - socket) is { } partner)
            {
                partner.Disturbed = true;
                chips[socket]?.Disturbed = true;
                AddAnswer(partner, sent, received);
            }
        }

        return IsPowered && chips[socket] is { } chip ? AddAnswer(chip, sent, received) : BusUse.Other;
    }

    private static BusUse AddAnswer(ChipModel chip, ReadOnlySpan<byte> sent, Span<byte> received)
    {
        Span<byte> answer = stackalloc byte[received.Length];
        answer.Fill(0xFF);
        BusUse use = chip.Transfer(sent, answer);
        for (int at = 0; at < answer.Length; at++)
        {
            received[at] &= answer[at];
        }

        return use;
    }
}
