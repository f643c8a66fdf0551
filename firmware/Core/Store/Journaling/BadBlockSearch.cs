using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>
/// Finds out, once a commit has failed, whether the free extents are all bad blocks. Strikes cannot show that: they are stored only
/// by a commit, and a chip that fails time after time gets none. An extent is blamed only when some other one does erase.
/// </summary>
internal sealed class BadBlockSearch(ArrayTables tables, Roster roster, ExtentTrials trials)
{
    /// <summary>With more free extents than this all failing, the fault is the chip's.</summary>
    private const int MostFreeExtents = 64;

    private readonly ExtentTable _extents = tables.Extents;
    private int _failed;

    /// <returns>Whether extents have been found bad. They take up room until the next commit, or until <see cref="Forget"/>.</returns>
    public bool Run(Segment oldest)
    {
        _failed = 0;
        bool anyErases = false;
        for (int chip = 0; chip < tables.Chips.Entries; chip++)
        {
            if (IsSearched(chip))
            {
                anyErases |= FindErasable(chip);
            }
        }

        if (_failed == 0 || !(anyErases || TryCopies(oldest)))
        {
            return false;
        }

        RetireFailed();
        return true;
    }

    /// <summary>
    /// Tries the free extents after data has found no place. Strikes would find the bad ones only a few at each failed write,
    /// and until then status would take them for room.
    /// </summary>
    public void Sift()
    {
        if (!trials.TakeTurnToSift())
        {
            return;
        }

        bool anyErases = false;
        for (int chip = 0; chip < tables.Chips.Entries; chip++)
        {
            bool isSearched = IsSearched(chip);
            for (int extent = 0; extent < _extents.PerChip && isSearched && trials.SiftHasTime; extent++)
            {
                int place = Place.Of(chip, extent);
                anyErases |= _extents.IsUnused(place) && !_extents.IsRetired(place) && Erases(place);
            }
        }

        if (anyErases)
        {
            RetireFailed();
        }
        else
        {
            Forget();
        }
    }

    public void Forget()
    {
        for (int index = NextFailed(0); index >= 0; index = NextFailed(index + 1))
        {
            _extents.Mark(PlaceAt(index), ExtentUse.Free);
        }
    }

    private bool IsSearched(int chip) =>
        roster.IsWritableMember(chip) && _extents.UsedOn(chip) > 0 && _extents.FreeOn(chip) <= MostFreeExtents;

    private void RetireFailed()
    {
        for (int index = NextFailed(0); index >= 0; index = NextFailed(index + 1))
        {
            trials.Retire(PlaceAt(index));
        }
    }

    private bool FindErasable(int chip)
    {
        for (int place = _extents.LeastWorn(chip, -1); place != Place.None; place = _extents.LeastWorn(chip, -1))
        {
            if (Erases(place))
            {
                return true;
            }
        }

        return false;
    }

    // With no free extent to go by, only one that is in use can tell bad blocks from a fault of the supply.
    private bool TryCopies(Segment segment)
    {
        int least = Numbers.Max(1, Numbers.Min(tables.Target.Tolerance + 1, segment.Copies.Length - 1));
        for (int index = 0; index < segment.Copies.Length && segment.CountReadable(roster) > least; index++)
        {
            int copy = segment.Copies[index];
            if (Place.IsWhole(copy) && roster.IsWritableMember(Place.Chip(copy)))
            {
                segment.Copies[index] = Place.None;
                if (Erases(copy))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private bool Erases(int place)
    {
        _extents.Mark(place, ExtentUse.Free);
        bool erases = trials.Erases(place);
        _extents.Mark(place, erases ? ExtentUse.Free : ExtentUse.Failed);
        _failed += erases ? 0 : 1;
        return erases;
    }

    private int NextFailed(int index)
    {
        while (index < tables.Chips.Entries * _extents.PerChip && !_extents.IsFailed(PlaceAt(index)))
        {
            index++;
        }

        return index < tables.Chips.Entries * _extents.PerChip ? index : -1;
    }

    private int PlaceAt(int index) => Place.Of(index / _extents.PerChip, index % _extents.PerChip);
}
