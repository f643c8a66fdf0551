using XorPod.Core.Platform;

namespace XorPod.Core.Chips.Drivers;

/// <summary>Learns what each chip answers at the slowest clock, to hold its answers at faster clocks against that.</summary>
internal sealed class ReadTrial
{
    public const int None = -1;

    private readonly BusSurvey _survey;
    private readonly IHeartbeat _heartbeat;
    private readonly bool[] _isSteady;
    private readonly uint[] _expected;

    /// <summary>Takes the idle chips in the first sockets, while the bus is at the slowest clock.</summary>
    public ReadTrial(BusSurvey survey, IHeartbeat heartbeat, bool[] hasChip, int sockets)
    {
        _survey = survey;
        _heartbeat = heartbeat;
        _isSteady = new bool[sockets];
        _expected = new uint[sockets];
        for (int socket = 0; socket < sockets; socket++)
        {
            if (hasChip[socket])
            {
                // A chip that reads unsteadily even now says nothing about faster clocks.
                _expected[socket] = survey.Fingerprint(socket);
                _isSteady[socket] = ReadsAsExpected(socket, 1);
                SteadyChips += _isSteady[socket] ? 1 : 0;
            }
        }
    }

    public int SteadyChips { get; }

    /// <returns>The first socket that answers differently at the present clock, or <see cref="None"/>.</returns>
    public int FirstMisread(int readsPerChip)
    {
        for (int socket = 0; socket < _isSteady.Length; socket++)
        {
            if (_isSteady[socket] && !ReadsAsExpected(socket, readsPerChip))
            {
                return socket;
            }
        }

        return None;
    }

    private bool ReadsAsExpected(int socket, int reads)
    {
        for (int read = 0; read < reads; read++)
        {
            _heartbeat.Beat();
            if (_survey.Fingerprint(socket) != _expected[socket])
            {
                return false;
            }
        }

        return true;
    }
}
