using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Mount;

/// <summary>Remembers, across mounts, a spell in which too many chips were away for the array to record that itself.</summary>
internal sealed class OutageWatch(Enclosure enclosure)
{
    private const int NoOutage = int.MaxValue;
    private const int SeveralArrays = -1;
    private const long MicrosecondsPerSecond = 1_000_000;

    private int _changesSeen = -1;
    private int _arrayId;
    private int _fewestChips = NoOutage;
    private long _sinceMicroseconds;

    public void Look(MountedArray? array, int foundArrayId)
    {
        SocketBank bank = enclosure.Bank;
        if (_changesSeen == bank.Generation + bank.Changes)
        {
            return;
        }

        if (foundArrayId is not (0 or SeveralArrays) && foundArrayId != _arrayId)
        {
            _arrayId = foundArrayId;
            _fewestChips = NoOutage;
        }

        int chips = bank.CountChipsOf(_arrayId);
        long now = enclosure.Clock.NowMicroseconds;
        if (array is not { IsWritable: true, Refusal: Outcome.Done })
        {
            _sinceMicroseconds = _fewestChips == NoOutage ? now : _sinceMicroseconds;
            _fewestChips = Numbers.Min(_fewestChips, chips);
        }
        else if (chips <= _fewestChips || array.NoteOutage(chips - _fewestChips, (now - _sinceMicroseconds) / MicrosecondsPerSecond))
        {
            _fewestChips = NoOutage;
        }
        else
        {
            // The commit had no room, so the next look tries again.
            return;
        }

        _changesSeen = bank.Generation + bank.Changes;
    }
}
