using XorPod.Core.Chips;
using XorPod.Core.Chips.Drivers;
using XorPod.Core.Platform;

namespace XorPod.Board;

/// <summary>The look at the wiring that starts each boot: how many sockets there are, and how fast they can be read.</summary>
internal sealed class BusCheck
{
    private const int SocketsPerDecoder = 8;
    private const int ReadsPerChip = 4;

    private readonly SocketBus _bus;
    private readonly IHeartbeat _heartbeat;
    private readonly BusSurvey _survey;
    private readonly bool[] _occupied;

    /// <summary>The bus starts at the slowest clock.</summary>
    public BusCheck(SocketBus bus, IClock clock, IChecksum checksum, IHeartbeat heartbeat, BoardSettings settings)
    {
        ChipSelection selection = settings.Wiring.Selection;
        _bus = bus;
        _heartbeat = heartbeat;
        _occupied = new bool[settings.Sockets > 0 ? settings.Sockets : selection.Reach];
        _survey = new BusSurvey(bus, clock, checksum, heartbeat, _occupied.Length);
        FindChips();

        bool mayLackAddressLines = settings.Sockets <= 0 && selection is DecoderTree && selection.Reach > SocketsPerDecoder;
        Sockets = mayLackAddressLines ? CountSockets() : _occupied.Length;
    }

    public int Sockets { get; }

    /// <summary>Without a chip, the count and the clock are guesses.</summary>
    public bool FoundChips { get; private set; }

    /// <summary>The ESP32 gives wrong data and no error when its clock is too fast for the wiring.</summary>
    public void ChooseClock(int fastestHertz)
    {
        var trial = new ReadTrial(_survey, _heartbeat, _occupied, Sockets);
        int hertz = SpiClocks.First(fastestHertz);
        while (hertz > SpiClocks.SlowestHertz)
        {
            _bus.SetClock(SpiClocks.WithMargin(hertz));
            if (trial.FirstMisread(ReadsPerChip) == ReadTrial.None)
            {
                break;
            }

            hertz = SpiClocks.Below(hertz);
        }

        _bus.SetClock(hertz);
    }

    private void FindChips()
    {
        // Chips with no power switch may be in the middle of an erase. One wait is long enough for them all.
        bool patient = true;
        for (int socket = 0; socket < _occupied.Length; socket++)
        {
            _heartbeat.Beat();
            ChipResult state = _survey.Find(socket, patient);
            patient &= state != ChipResult.Busy;
            _occupied[socket] = state == ChipResult.Done;
            FoundChips |= _occupied[socket];
        }
    }

    // Beyond the reference board's sockets, the count ends with the last decoder that has a chip.
    private int CountSockets()
    {
        int reach = _occupied.Length;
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
}
