namespace XorPod.Core.Store.Media;

/// <summary>
/// Decides when a read that failed its check can be believed. A glitch changes another bit each time, so bytes that come back
/// the same three times in a row are really on the chip.
/// </summary>
internal sealed class Rereads
{
    private const int AgreeingReads = 3;
    private const int MostReads = 32;

    /// <summary>Counts the failed reads that differed from the one before.</summary>
    public int Disagreements;

    private int _reads;
    private int _agreeing;
    private uint _last;

    /// <summary>Whether the last run of reads ended without a verdict, because the bits waver or the line is noisy.</summary>
    public bool NeverAgreed => _reads >= MostReads && _agreeing < AgreeingReads;

    public bool HasFailed => _reads > 0;

    public void Begin() => _reads = _agreeing = 0;

    /// <param name="digest">A checksum of the bytes that failed.</param>
    public bool ShouldRepeat(uint digest)
    {
        Disagreements += _reads > 0 && digest != _last ? 1 : 0;
        _agreeing = _reads > 0 && digest == _last ? _agreeing + 1 : 1;
        _last = digest;
        _reads++;
        return _agreeing < AgreeingReads && _reads < MostReads;
    }
}
