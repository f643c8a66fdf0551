namespace XorPod.Core.Store.Tables;

/// <summary>
/// Each extent's stored word, which counts its erases in bits 0 to 27 and its strikes above them, and its use, which
/// mount derives from the groups and the journal. A strike is a failed write; three in a row retire the extent
/// until it passes a trial.
/// </summary>
internal sealed class ExtentTable(Image image, Geometry geometry)
{
    private const int StrikeShift = 28;
    private const int CountMask = (1 << StrikeShift) - 1;
    private const int Retired = 3 << StrikeShift;

    public readonly int PerChip = geometry.ExtentsPerChip;

    private readonly int _start = geometry.ExtentsStart;
    private readonly byte[] _uses = new byte[geometry.ChipEntries * geometry.ExtentsPerChip];
    private readonly int[] _taken = new int[geometry.ChipEntries];
    private readonly int[] _used = new int[geometry.ChipEntries];
    private readonly int[] _takenAndRetired = new int[geometry.ChipEntries];
    private readonly int[] _retired = new int[geometry.ChipEntries];
    private readonly int[] _lastDoubted = new int[geometry.ChipEntries];
    private readonly int[] _maxErases = new int[geometry.ChipEntries];
    private readonly long[] _totalErases = new long[geometry.ChipEntries];
    private readonly bool[] _hasUnreleased = new bool[geometry.ChipEntries];

    public int TakenOn(int chip) => _taken[chip];

    /// <summary>The extents that a group or a segment has now, without those that only wait for the next commit to be freed.</summary>
    public int UsedOn(int chip) => _used[chip];

    public int FreeOn(int chip) => PerChip - _taken[chip] - UnusableOn(chip);

    /// <summary>The retired extents that nothing is left on. The others do not take room away yet.</summary>
    public int UnusableOn(int chip) => _retired[chip] - _takenAndRetired[chip];

    public bool IsRetired(int place) => image.Get(_start + IndexOf(place)) >= Retired;

    public int RetiredOn(int chip) => _retired[chip];

    public int MaxErasesOn(int chip) => _maxErases[chip];

    public int ErasesOf(int place) => image.Get(_start + IndexOf(place)) & CountMask;

    public bool IsFree(int place) => _uses[IndexOf(place)] == (byte)ExtentUse.Free;

    public bool IsUnused(int place) => _uses[IndexOf(place)] is (byte)ExtentUse.Free or (byte)ExtentUse.Doubtful;

    public bool IsAvailable(int place) => IsFree(place) && !IsRetired(place);

    public bool IsFailed(int place) => _uses[IndexOf(place)] == (byte)ExtentUse.Failed;

    public bool IsUsed(int place) => _uses[IndexOf(place)] == (byte)ExtentUse.Used;

    public bool Holds(int place) => Place.Chip(place) >= 0 && Place.Chip(place) < _taken.Length && Place.Extent(place) < PerChip;

    public long TotalErasesOn(int chip) => _totalErases[chip];

    /// <summary>Derives a chip's totals from its stored words.</summary>
    public void Tally(int chip)
    {
        _retired[chip] = _takenAndRetired[chip] = _maxErases[chip] = 0;
        _totalErases[chip] = 0;
        for (int word = _start + (chip * PerChip), end = word + PerChip; word < end; word++)
        {
            int value = image.Get(word);
            if (value >= Retired)
            {
                _retired[chip]++;
                _takenAndRetired[chip] += TakesRoom((ExtentUse)_uses[word - _start]);
            }

            _maxErases[chip] = Numbers.Max(_maxErases[chip], value & CountMask);
            _totalErases[chip] += value & CountMask;
        }
    }

    public void Reset(int chip, int extent, bool isRetired) => image.Set(_start + (chip * PerChip) + extent, isRetired ? Retired : 0);

    /// <summary>The least worn extent that can be taken, or <see cref="Place.None"/>.</summary>
    public int LeastWorn(int chip, int avoidedExtent)
    {
        int best = Place.None;
        int bestWear = int.MaxValue;
        for (int extent = 0, index = chip * PerChip; extent < PerChip; extent++, index++)
        {
            byte use = _uses[index];
            if (use == (byte)ExtentUse.Free || use == (byte)ExtentUse.Doubtful)
            {
                int value = image.Get(_start + index);
                // The doubtful ones come last, and in turn.
                int wear = use == (byte)ExtentUse.Free ? value & CountMask
                    : CountMask + 1 + ((extent + PerChip - 1 - _lastDoubted[chip]) % PerChip);
                if (wear < bestWear && value < Retired && extent != avoidedExtent)
                {
                    best = Place.Of(chip, extent);
                    bestWear = wear;
                }
            }
        }

        return best;
    }

    /// <summary>The free extent that would be taken after this one, or after none; otherwise <see cref="Place.None"/>.</summary>
    public int NextByWear(int chip, int place)
    {
        long last = place == Place.None ? -1 : ((long)ErasesOf(place) * PerChip) + Place.Extent(place);
        long best = long.MaxValue;
        for (int extent = 0, index = chip * PerChip; extent < PerChip; extent++, index++)
        {
            if (_uses[index] is (byte)ExtentUse.Free or (byte)ExtentUse.Doubtful && image.Get(_start + index) is < Retired and var value)
            {
                long rank = ((long)(value & CountMask) * PerChip) + extent;
                best = rank > last && rank < best ? rank : best;
            }
        }

        return best == long.MaxValue ? Place.None : Place.Of(chip, (int)(best % PerChip));
    }

    public void Mark(int place, ExtentUse use)
    {
        int chip = Place.Chip(place);
        int index = IndexOf(place);
        var before = (ExtentUse)_uses[index];
        int taken = TakesRoom(use) - TakesRoom(before);
        _taken[chip] += taken;
        _takenAndRetired[chip] += IsRetired(place) ? taken : 0;
        _used[chip] += (use == ExtentUse.Used ? 1 : 0) - (before == ExtentUse.Used ? 1 : 0);
        _hasUnreleased[chip] |= use > ExtentUse.Used;
        _lastDoubted[chip] = use == ExtentUse.Doubtful ? Place.Extent(place) : _lastDoubted[chip];
        _uses[index] = (byte)use;
    }

    public void Release(int[] places, ExtentUse use)
    {
        foreach (int place in places)
        {
            if (place != Place.None)
            {
                Mark(place, use);
            }
        }
    }

    public void ReleaseHeld()
    {
        for (int chip = 0; chip < _hasUnreleased.Length; chip++)
        {
            for (int extent = 0, index = chip * PerChip; extent < PerChip && _hasUnreleased[chip]; extent++, index++)
            {
                if (_uses[index] > (byte)ExtentUse.Used)
                {
                    Mark(Place.Of(chip, extent), ExtentUse.Free);
                }
            }

            _hasUnreleased[chip] = false;
        }
    }

    public void RaiseErases(int place, int erases)
    {
        int word = _start + IndexOf(place);
        int value = image.Get(word);
        if (erases > (value & CountMask) && erases <= CountMask && image.SetIfRoom(word, (value & ~CountMask) | erases))
        {
            _totalErases[Place.Chip(place)] += erases - (value & CountMask);
            _maxErases[Place.Chip(place)] = Numbers.Max(_maxErases[Place.Chip(place)], erases);
        }
    }

    /// <returns>Whether this strike retired the extent.</returns>
    public bool Strike(int place)
    {
        int word = _start + IndexOf(place);
        if (image.Get(word) >= Retired)
        {
            return false;
        }

        image.SetIfRoom(word, image.Get(word) + (1 << StrikeShift));
        if (image.Get(word) < Retired)
        {
            return false;
        }

        _retired[Place.Chip(place)]++;
        _takenAndRetired[Place.Chip(place)] += TakesRoom((ExtentUse)_uses[word - _start]);
        return true;
    }

    /// <summary>Takes a free retired extent back into service. It keeps a strike until it has served without a fault.</summary>
    public bool Restore(int place)
    {
        int word = _start + IndexOf(place);
        bool isRestored = image.SetIfRoom(word, (image.Get(word) & CountMask) | (1 << StrikeShift));
        _retired[Place.Chip(place)] -= isRestored ? 1 : 0;
        return isRestored;
    }

    /// <summary>Clears the strikes of an extent that has served without a fault.</summary>
    public void Pardon(int place)
    {
        int word = _start + IndexOf(place);
        int value = image.Get(word);
        if (value is > CountMask and < Retired)
        {
            image.SetIfRoom(word, value & CountMask);
        }
    }

    private static int TakesRoom(ExtentUse use) => use is ExtentUse.Used or ExtentUse.Held or ExtentUse.Failed ? 1 : 0;

    private int IndexOf(int place) => (Place.Chip(place) * PerChip) + Place.Extent(place);
}
