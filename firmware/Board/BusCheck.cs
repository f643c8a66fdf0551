using XorPod.Core.Chips;
using XorPod.Core.Platform;

namespace XorPod.Board;

/// <summary>The look at the wiring that starts each boot: how many sockets there are, and how fast they can be read.</summary>
internal sealed class BusCheck
{
    public const int SlowestClockHertz = 625_000;

    private const int SocketsPerDecoder = 8;
    private const int ReadsPerChip = 4;

    private readonly SocketBus _bus;
    private readonly IHeartbeat _heartbeat;
    private readonly BusSurvey _survey;
    private readonly bool[] _occupied;

    /// <summary>The bus starts at the slowest clock. A count of 0 stands for any number of sockets.</summary>
    public BusCheck(SocketBus bus, IClock clock, IChecksum checksum, IHeartbeat heartbeat, int sockets)
    {
        _bus = bus;
        _heartbeat = heartbeat;
        _occupied = new bool[sockets > 0 ? sockets : ReferenceBoard.MaxSockets];
        _survey = new BusSurvey(bus, clock, checksum, heartbeat, _occupied.Length);
        if (!FindChips(justPowered: false))
        {
            bus.CyclePower();
            FindChips(justPowered: true);
        }

        Sockets = sockets > 0 ? sockets : CountSockets();
    }

    public int Sockets { get; }

    /// <summary>Without a chip, the count and the clock are guesses.</summary>
    public bool FoundChips { get; private set; }

    /// <summary>The ESP32 gives wrong data and no error when its clock is too fast for the wiring.</summary>
    public void ChooseClock(int fastestHertz)
    {
        uint[] expected = new uint[Sockets];
        for (int socket = 0; socket < Sockets; socket++)
        {
            // A chip that reads unsteadily even now says nothing about the wiring.
            expected[socket] = _occupied[socket] ? _survey.Fingerprint(socket) : 0;
            _occupied[socket] = _occupied[socket] && ReadsAs(socket, expected[socket], 1);
        }

        int hertz = fastestHertz;
        for (_bus.SetClock(hertz); hertz > SlowestClockHertz && !AllReadAs(expected); _bus.SetClock(hertz))
        {
            hertz /= 2;
        }
    }

    /// <summary>Says whether the bus looks sound: some chip answers, and none is stuck.</summary>
    private bool FindChips(bool justPowered)
    {
        FoundChips = false;
        for (int socket = 0; socket < _occupied.Length; socket++)
        {
            _heartbeat.Beat();
            ChipResult state = _survey.Find(socket, patient: !justPowered);
            if (state == ChipResult.Busy && !justPowered)
            {
                return false;
            }

            _occupied[socket] = state == ChipResult.Done;
            FoundChips |= _occupied[socket];
        }

        return FoundChips;
    }

    // Beyond the reference board's sockets, the count ends with the last decoder that has a chip.
    private int CountSockets()
    {
        int reach = ReferenceBoard.MaxSockets;
        while (reach > SocketsPerDecoder && HalvesAreOne(reach / 2))
        {
            reach /= 2;
        }

        int count = reach;
        while (count > ReferenceBoard.Sockets && !_occupied[count - 1])
        {
            count--;
        }

        return (count + SocketsPerDecoder - 1) / SocketsPerDecoder * SocketsPerDecoder;
    }

    // An address line that is not wired makes every chip answer at two numbers. Most must, as one may be failing.
    // With no chip at all nothing can be told, and one decoder is all that is safe to assume.
    private bool HalvesAreOne(int half)
    {
        int votes = 0;
        for (int socket = 0; socket < half; socket++)
        {
            if (_occupied[socket] || _occupied[socket + half])
            {
                _heartbeat.Beat();
                votes += _occupied[socket] && _survey.AreOne(socket, socket + half) ? 1 : -1;
            }
        }

        return votes >= 0;
    }

    private bool AllReadAs(uint[] expected)
    {
        for (int socket = 0; socket < Sockets; socket++)
        {
            if (_occupied[socket] && !ReadsAs(socket, expected[socket], ReadsPerChip))
            {
                return false;
            }
        }

        return true;
    }

    private bool ReadsAs(int socket, uint expected, int times)
    {
        _heartbeat.Beat();
        while (times > 0 && _survey.Fingerprint(socket) == expected)
        {
            times--;
        }

        return times == 0;
    }
}
