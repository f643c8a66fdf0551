using XorPod.Core.Chips;
using XorPod.Core.Store.Media;

namespace XorPod.Core.BurnIn;

/// <summary>
/// The chips that one host has taken from the pod, to test them. The claim lapses when that host falls silent, so
/// that a chip swapped in during the silence is looked at before anything erases it.
/// </summary>
internal sealed class Claim(Pod pod)
{
    public const int LapseMicroseconds = 10_000_000;

    private const int NoOwner = 0;

    private readonly Enclosure _enclosure = pod.Enclosure;
    private readonly IChip?[] _devices = new IChip?[pod.SocketCount];
    private int _owner = NoOwner;
    private long _renewedMicroseconds;

    public bool IsHeldBy(int owner) => owner == _owner && owner != NoOwner;

    public bool Includes(int socket) => socket < _devices.Length && _enclosure.Bank.Sockets[socket].IsClaimed;

    /// <summary>Null once the chip has stopped answering.</summary>
    public IChip? DeviceIn(int socket) => _devices[socket];

    public void Renew() => _renewedMicroseconds = _enclosure.Clock.NowMicroseconds;

    /// <summary>Takes all of the sockets in place of any that the owner had, or none of them.</summary>
    public Outcome Take(int owner, int[] sockets, bool overwrite, bool destroyArray)
    {
        if (owner == NoOwner || (_owner != NoOwner && owner != _owner))
        {
            return Outcome.NotClaimed;
        }

        Release();
        foreach (int number in sockets)
        {
            Outcome outcome = number < _devices.Length ? Vet(number, overwrite, destroyArray) : Outcome.OutOfRange;
            if (outcome != Outcome.Done)
            {
                return _enclosure.Refuse(outcome, number);
            }
        }

        _owner = owner;
        foreach (int number in sockets)
        {
            Socket socket = _enclosure.Bank.Sockets[number];
            _devices[number] ??= socket.Device;
            if (_devices[number] is { } device)
            {
                // Burn-in must see a chip wrap around to name that as its defect.
                device.Part.IsWrapGuardOff = true;
            }

            socket.IsClaimed = true;
            Identify(socket);
        }

        if (destroyArray)
        {
            pod.Mount();
        }

        return Outcome.Done;
    }

    /// <summary>A chip that stays busy is reset. One that fell silent is left alone, since another may be in its place by now.</summary>
    public void Recover(TestRange range)
    {
        if (range.Fault is TestFault.TimedOut or TestFault.Silent)
        {
            _devices[range.Socket] = range.Fault == TestFault.TimedOut ? _enclosure.Hardware.Sockets.Probe(range.Socket) : null;
        }
    }

    public void ReleaseIfLapsed()
    {
        if (_owner != NoOwner && _enclosure.Clock.NowMicroseconds - _renewedMicroseconds > LapseMicroseconds)
        {
            Release();
        }
    }

    public void Release()
    {
        _owner = NoOwner;
        foreach (Socket socket in _enclosure.Bank.Sockets)
        {
            if (socket.IsClaimed)
            {
                socket.IsClaimed = false;
                _devices[socket.Number] = null;
                Identify(socket);
            }
        }
    }

    private void Identify(Socket socket)
    {
        _enclosure.Bank.Beat();
        _enclosure.Bank.Identify(socket);
    }

    private Outcome Vet(int number, bool overwrite, bool destroyArray)
    {
        Identify(_enclosure.Bank.Sockets[number]);
        return pod.Socket(number).State switch
        {
            SocketState.Blank or SocketState.Empty or SocketState.Missing or SocketState.Unsupported => Outcome.Done,
            SocketState.Foreign or SocketState.Stale or SocketState.Duplicate or SocketState.SetAside =>
                overwrite ? Outcome.Done : Outcome.ForeignChip,
            _ => destroyArray ? Outcome.Done : Outcome.ChipInUse,
        };
    }
}
