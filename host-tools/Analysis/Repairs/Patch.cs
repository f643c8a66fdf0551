namespace XorPod.Analysis.Repairs;

/// <summary>
/// Stripesets that miss the same devices to the same extent, and so are rebuilt in step. The gaps are nested: the
/// stripes that still miss the device with least left miss all the others too.
/// </summary>
internal sealed class Patch(int words)
{
    private Gap[] _gaps = new Gap[4];

    /// <summary>Which they are, as bits; empty in the complete placement.</summary>
    public ulong[] Stripesets { get; } = new ulong[words];

    /// <summary>How many they are. In the complete placement it is a mean, and need not be whole.</summary>
    public double Count { get; set; }

    public int Missing { get; private set; }

    /// <summary>The oldest failure first.</summary>
    public Span<Gap> Gaps => _gaps.AsSpan(0, Missing);

    /// <summary>The patch's turn at the bandwidth, the highest first; 0 if no rebuild can work on it yet.</summary>
    public int Urgency { get; set; }

    public void Clear() => Missing = 0;

    public void Add(int device)
    {
        if (Missing == _gaps.Length)
        {
            Array.Resize(ref _gaps, 2 * Missing);
        }

        _gaps[Missing++] = new Gap { Device = device, Left = 1, EndsAt = double.PositiveInfinity };
    }

    public void RemoveAt(int index)
    {
        Gaps[(index + 1)..].CopyTo(Gaps[index..]);
        Missing--;
    }

    public void CopyFrom(Patch other)
    {
        if (_gaps.Length < other.Missing)
        {
            _gaps = new Gap[other._gaps.Length];
        }

        other.Gaps.CopyTo(_gaps);
        other.Stripesets.AsSpan().CopyTo(Stripesets);
        (Count, Missing) = (other.Count, other.Missing);
    }

    public bool MissesTheSameAs(Patch other)
    {
        bool same = Missing == other.Missing;
        for (int index = 0; same && index < Missing; index++)
        {
            same = _gaps[index].Device == other._gaps[index].Device;
        }

        return same;
    }

    /// <summary>Takes in a patch that misses the same devices, keeping the total that is left of each.</summary>
    public void Absorb(Patch other)
    {
        double share = other.Count / (Count + other.Count);
        for (int index = 0; index < Missing; index++)
        {
            _gaps[index].Left += share * (other._gaps[index].Left - _gaps[index].Left);
        }

        Count += other.Count;
    }
}
