using XorPod.Core.Platform;

namespace XorPod.Core.Protocol;

/// <summary>
/// Reopens a link whose receiver may have lost its place. The receiver cannot be asked, so this goes by what arrives:
/// held-back bytes show as a frame that stops short, or as a host that has to repeat itself, with nothing new after.
/// A poor cable can look the same, and reopening then does no harm.
/// </summary>
internal sealed class LineWatch(ILink link)
{
    /// <summary>A host that gets no answer pauses for longer than this before it sends again, so no bytes are lost.</summary>
    private const int QuietMicroseconds = FrameReader.StallMicroseconds;

    /// <summary>Between long steps of background work the line never looks quiet. Well short of a host's patience.</summary>
    private const int LongestTroubleMicroseconds = 2_000_000;

    /// <summary>Whether something has gone wrong since the last new request. A field, since every request clears it.</summary>
    public bool IsTroubled;

    private readonly IReopenableLink? _link = link as IReopenableLink;
    private long _troubledMicroseconds;
    private long _answeredMicroseconds;

    /// <summary>Received bytes that were part of no intact frame.</summary>
    public int DamagedBytes { get; private set; }

    public int Reopenings { get; private set; }

    public void NoteTrouble(long nowMicroseconds, int damagedBytes)
    {
        DamagedBytes += damagedBytes;
        if (!IsTroubled)
        {
            IsTroubled = true;
            _troubledMicroseconds = nowMicroseconds;
        }
    }

    /// <summary>An answer takes time to leave, and a host may follow it with a request at once.</summary>
    public void NoteAnswer(long nowMicroseconds) => _answeredMicroseconds = nowMicroseconds;

    public void ReopenIfDue(long nowMicroseconds, long lastArrivalMicroseconds)
    {
        long lastUseMicroseconds = lastArrivalMicroseconds > _answeredMicroseconds ? lastArrivalMicroseconds : _answeredMicroseconds;
        bool isDue = nowMicroseconds - lastUseMicroseconds >= QuietMicroseconds
            || nowMicroseconds - _troubledMicroseconds >= LongestTroubleMicroseconds;
        if (isDue && _link != null)
        {
            IsTroubled = false;
            Reopenings++;
            _link.Reopen();
        }
    }
}
