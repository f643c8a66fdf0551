namespace XorPod.Simulator;

/// <summary>SplitMix64: free to seed, and the same on every version of .NET, so that a seed replays.</summary>
internal sealed class SeededRandom(long seed)
{
    private ulong _state = (ulong)seed;

    public void Reseed(long value) => _state = (ulong)value;

    public ulong NextBits()
    {
        ulong mixed = _state += 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return mixed ^ (mixed >> 31);
    }

    public int Below(int limit) => (int)(((NextBits() >> 32) * (ulong)limit) >> 32);

    public double NextShare() => (NextBits() >> 11) * (1.0 / (1L << 53));

    public bool Chance(double probability) => probability > 0 && NextShare() < probability;

    public byte NextBitMask() => (byte)(1 << Below(8));
}
