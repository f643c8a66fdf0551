namespace XorPod.Analysis.Placement;

/// <summary>Sorts failed devices into the stripesets that they are in. It serves one thread.</summary>
internal sealed class StripesetTally(StripesetTable table)
{
    private readonly (int Count, int LastLink)[] _tallies = new (int, int)[table.Stripesets.Length];
    private readonly List<(int Stripeset, int Position, int Tag, int Previous)> _links = [];

    public void Clear()
    {
        foreach ((int stripeset, _, _, _) in _links)
        {
            _tallies[stripeset].Count = 0;
        }

        _links.Clear();
    }

    /// <returns>The number of failed devices now in that stripeset.</returns>
    public int Add(Seat seat, int tag = 0)
    {
        ref (int Count, int LastLink) tally = ref _tallies[seat.Stripeset];
        _links.Add((seat.Stripeset, seat.Position, tag, tally.LastLink));
        tally.LastLink = _links.Count - 1;
        return ++tally.Count;
    }

    /// <summary>Lists the positions and tags of a stripeset's failed devices, in the order in which they were added.</summary>
    /// <returns>Their number.</returns>
    public int List(int stripeset, Span<int> positions, Span<int> tags)
    {
        (int count, int link) = _tallies[stripeset];
        for (int index = count - 1; index >= 0; index--)
        {
            (_, positions[index], tags[index], link) = _links[link];
        }

        return count;
    }
}
