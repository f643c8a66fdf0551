using XorPod.Core.Chips.Drivers;
using XorPod.Core.Platform;

namespace XorPod.Core.Chips;

/// <summary>Questions that any chip can answer without harm, from which a board learns its wiring at boot.</summary>
public sealed class BusSurvey
{
    private const int FingerprintSfdpBytes = 192;

    private readonly ChipCommands _commands;
    private readonly IChecksum _checksum;
    private readonly byte[] _fingerprint = new byte[FingerprintSfdpBytes + 4];

    /// <summary>Surveys sockets numbered below the count.</summary>
    public BusSurvey(IChipBus bus, IClock clock, IChecksum checksum, IHeartbeat heartbeat, int count)
    {
        _commands = new ChipCommands(bus, clock, count, FingerprintSfdpBytes) { Heartbeat = heartbeat };
        _checksum = checksum;
    }

    /// <summary>Wakes the socket's chip and, if patient, lets it finish its work.</summary>
    /// <returns>Done for an idle chip, Busy for one that stays busy, Silent where none answers.</returns>
    public ChipResult Find(int socket, bool patient)
    {
        ChipResult state = _commands.Settle(socket, patient);
        return state == ChipResult.Done && !_commands.LatchFollows(socket, socket) ? ChipResult.Silent : state;
    }

    /// <summary>Whether two socket numbers reach the same idle chip.</summary>
    public bool AreOne(int socket, int other) => _commands.LatchFollows(socket, other);

    /// <summary>A checksum of the idle chip's id, status and SFDP table, which only a bad read changes.</summary>
    public uint Fingerprint(int socket)
    {
        _commands.Read(socket, _commands.Header(Opcode.ReadId, 0, 0), _fingerprint, 0, 4);
        uint id = _checksum.Crc32(_fingerprint, 0, 4);

        // A part with no id reads as a steady level throughout, unless its latch is made to move.
        bool hasId = !ChipCommands.IsBlank(_fingerprint[1]);
        _fingerprint[1] = (byte)(hasId || _commands.LatchFollows(socket, socket) ? 1 : 0);
        _fingerprint[0] = (byte)_commands.Status(socket);
        _commands.ReadSfdp(socket, 0, _fingerprint, 4, FingerprintSfdpBytes);
        return id ^ _checksum.Crc32(_fingerprint, 0, _fingerprint.Length);
    }
}
