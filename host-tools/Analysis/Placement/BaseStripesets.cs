namespace XorPod.Analysis.Placement;

/// <summary>
/// G-SODP's base stripesets: modular Golomb rulers that share no distance, so that no two of their rotations share two devices.
/// </summary>
internal sealed class BaseStripesets(int width)
{
    /// <summary>Search effort is counted in marks tried, so that the result is the same on every machine.</summary>
    private const int StepsForFirst = 30_000_000;

    private const int StepsForMore = 300_000;

    private int[][]? _algebraic;
    private bool[] _distanceUsed = [];
    private int _stepsLeft;

    /// <summary>A device must meet width * (width - 1) different others.</summary>
    public int FewestDevices => (width * (width - 1)) + 1;

    /// <summary>Up to <paramref name="most"/> base stripesets; none if the first is not found.</summary>
    public List<int[]> Find(int devices, int most, bool thorough = true)
    {
        List<int[]> found = [];
        _distanceUsed = new bool[devices];
        while (found.Count < Math.Min(most, (devices - 1) / (FewestDevices - 1))
            && (Search(StepsForMore) ?? Algebraic() ?? (thorough && found.Count == 0 ? Search(StepsForFirst) : null)) is { } ruler)
        {
            found.Add(ruler);
        }

        return found;
    }

    private int[]? Algebraic() =>
        (_algebraic ??= SidonSets.Rulers(width)).FirstOrDefault(ruler => ruler[^1] < _distanceUsed.Length && Claim(ruler, 1));

    private bool Claim(int[] ruler, int from)
    {
        if (from == ruler.Length)
        {
            return true;
        }

        if (!ClaimMark(ruler, from))
        {
            return false;
        }

        if (Claim(ruler, from + 1))
        {
            return true;
        }

        Release(ruler, from, from);
        return false;
    }

    private int[]? Search(int steps)
    {
        _stepsLeft = steps;
        var ruler = new int[width];
        return Extend(ruler, 1) ? ruler : null;
    }

    private bool Extend(int[] ruler, int placed)
    {
        if (placed == width)
        {
            return true;
        }

        // The gaps still to come, the one back to 0 among them, all differ.
        int gapsLeft = width - placed;
        int last = _distanceUsed.Length - (gapsLeft * (gapsLeft + 1) / 2);
        for (int mark = ruler[placed - 1] + 1; mark <= last && _stepsLeft-- > 0; mark++)
        {
            ruler[placed] = mark;
            if (ClaimMark(ruler, placed))
            {
                if (Extend(ruler, placed + 1))
                {
                    return true;
                }

                Release(ruler, placed, placed);
            }
        }

        return false;
    }

    /// <summary>Takes the distances, both ways round, from one mark to those before it; takes none if any is in use.</summary>
    private bool ClaimMark(int[] ruler, int index)
    {
        bool[] used = _distanceUsed;
        for (int earlier = 0; earlier < index; earlier++)
        {
            int distance = ruler[index] - ruler[earlier];
            if (used[distance] || 2 * distance == used.Length)
            {
                Release(ruler, index, earlier);
                return false;
            }

            used[distance] = used[used.Length - distance] = true;
        }

        return true;
    }

    private void Release(int[] ruler, int index, int claimed)
    {
        for (int earlier = 0; earlier < claimed; earlier++)
        {
            int distance = ruler[index] - ruler[earlier];
            _distanceUsed[distance] = _distanceUsed[^distance] = false;
        }
    }
}
