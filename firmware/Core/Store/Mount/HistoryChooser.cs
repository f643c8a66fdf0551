using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Mount;

/// <summary>
/// Chooses among the histories of one array by the host's changes that they hold, never by serial number alone, and opens
/// the chosen one. docs/design.md has the table that this follows.
/// </summary>
internal sealed class HistoryChooser
{
    public readonly int ArrayId;

    /// <summary>The histories that the host could choose between; only the winner if there is no such choice.</summary>
    public readonly History[] Sides;
    public int SideCount;

    /// <summary>The side to serve. Null in a conflict, and if there is no history at all.</summary>
    public History? Winner;

    /// <summary>Set if the winner is not whole here, and writing to it could destroy the last whole state.</summary>
    public bool IsHeld;

    private readonly Enclosure _enclosure;
    private readonly HistoryFinder _finder;
    private readonly Ancestry _ancestry;
    private readonly Loader _loader;
    private History? _loaded;
    private MountedArray? _array;

    public HistoryChooser(Enclosure enclosure, SegmentSightings sightings, int arrayId, bool salvage)
    {
        ArrayId = arrayId;
        _enclosure = enclosure;
        var reader = new SegmentReader(enclosure, sightings, arrayId);
        _finder = new HistoryFinder(enclosure.Bank, reader);
        _ancestry = new Ancestry(enclosure.Bank, reader, _finder);
        _loader = new Loader(enclosure, reader, _finder, _ancestry, salvage);
        Sides = new History[(2 * enclosure.Bank.Sockets.Length) + 1];
        foreach (Socket socket in enclosure.Bank.Sockets)
        {
            if (socket.Label.ArrayId == arrayId)
            {
                _finder.Examine(socket, segmentsOnly: salvage);
            }
        }

        var lastSeen = new LastSeen(_finder, _ancestry);
        foreach (Socket socket in enclosure.Bank.Sockets)
        {
            lastSeen.AddFrom(socket);
        }

        ReadFirstVersionTables();
        FindSides();
    }

    public bool MustStartOver => _loader.MustStartOver;

    /// <summary>Whether a later release has written any of the histories.</summary>
    public bool IsNewerFormat
    {
        get
        {
            bool isNewer = false;
            for (History? history = _finder.Newest; history != null; history = history.Next)
            {
                isNewer |= history.Lineage.Features != 0;
            }

            return isNewer;
        }
    }

    /// <summary>What a mount of this array answers.</summary>
    public Outcome Outcome
    {
        get
        {
            if (Winner == null)
            {
                return SideCount == 0 ? _loader.WithoutJournal() : Outcome.Conflict;
            }

            Outcome outcome = Winner.Findings!.Outcome;
            return IsHeld && outcome != Outcome.Done ? Outcome.NewestIncomplete : outcome;
        }
    }

    /// <summary>Frees the heap for another array's tables.</summary>
    public void Unload()
    {
        _loaded = null;
        _array = null;
    }

    /// <summary>The side that a socket's chip belongs to, or null if it belongs as much to one as to another.</summary>
    public History? SideOf(int socket)
    {
        History? own = _finder.Settled[socket];
        History? found = null;
        int holders = 0;
        for (int index = 0; index < SideCount && own != null; index++)
        {
            History side = Sides[index];
            if (side == own)
            {
                return side;
            }

            if (_ancestry.Holds(side, own))
            {
                found = side;
                holders++;
            }
        }

        // Of a held pair the older comes last, and a chip that both hold is the older one's.
        return holders == 1 || (holders > 1 && IsHeld) ? found : Winner;
    }

    /// <returns>Null if the history cannot be mounted, for the reason in its findings.</returns>
    public MountedArray? Open(History history, MountMode mode)
    {
        Legacy? legacy = mode == MountMode.View ? null : CollectLegacy(history, mode == MountMode.Resolve);
        if (_loaded != history)
        {
            Load(history);
        }

        if (_array is not { } array)
        {
            return null;
        }

        legacy?.GiveTo(array.Tables);
        Adoption.Apply(_enclosure.Bank, _finder, history, overrules: mode == MountMode.Resolve);
        history.Lineage.Begin(_enclosure.NewId());
        array.StayAboveChips(evenIfSetAside: mode == MountMode.Resolve);
        array.Refusal = mode == MountMode.View ? Outcome.Conflict
            : mode == MountMode.Usual && IsHeld ? Outcome.NewestIncomplete
            : Outcome.Done;
        return array;
    }

    // Two version 1 states that no links join can be ordered only by what their tables say of each other's chips.
    private void ReadFirstVersionTables()
    {
        int roots = 0;
        for (History? history = _finder.Newest; history != null; history = history.Next)
        {
            roots += history.Kind == HistoryKind.Counts && !IsLinkedBeforeAnother(history) ? 1 : 0;
        }

        for (History? history = _finder.Newest; history != null && roots > 1; history = history.Next)
        {
            if (history is { Kind: HistoryKind.Counts, Version: ExtentHeader.FirstVersion })
            {
                _loader.ReadTables(history);
            }
        }
    }

    private bool IsLinkedBeforeAnother(History history)
    {
        bool isLinked = false;
        for (History? other = _finder.Newest; other != history && !isLinked; other = other.Next)
        {
            isLinked = other!.Kind == HistoryKind.Counts && history.Version == ExtentHeader.FirstVersion
                && _ancestry.IsLinkedBefore(history, other);
        }

        return isLinked;
    }

    private void FindSides()
    {
        for (History? history = _finder.Newest; history != null; history = history.Next)
        {
            if (!IsOnASide(history) && !IsSuperseded(history))
            {
                Sides[SideCount] = BestAlike(history);
                SideCount++;
            }
        }

        int wholeSides = 0;
        for (int index = 0; index < SideCount; index++)
        {
            if (SideCount == 1 || Assess(Sides[index]).IsWhole)
            {
                Winner = Sides[index];
                wholeSides++;
            }
        }

        if (wholeSides != 1)
        {
            Winner = null;
        }
        else if (!Assess(Winner!).IsWhole && FindFallback(Winner!) is { } fallback)
        {
            Sides[SideCount++] = fallback;
            IsHeld = true;
        }
    }

    private bool IsOnASide(History history)
    {
        bool isOn = false;
        for (int index = 0; index < SideCount && !isOn; index++)
        {
            isOn = _ancestry.Holds(Sides[index], history);
        }

        return isOn;
    }

    /// <summary>Whether another history holds all the host's changes of this one, and more.</summary>
    private bool IsSuperseded(History history)
    {
        for (History? other = _finder.Newest; other != null; other = other.Next)
        {
            if (!_ancestry.Holds(history, other) && (_ancestry.Holds(other, history) || MayHideAfter(other, history)))
            {
                return true;
            }
        }

        return false;
    }

    // A chip can show that there is a history which nothing here explains. Its journal may lie on absent members, or have rotted.
    // With every member present and no such segment, the chip can only come from a copy of the array, which is a fork.
    private bool MayHideAfter(History unseen, History history)
    {
        if (unseen.ShowsPast || !history.ShowsPast)
        {
            return false;
        }

        for (History? other = _finder.Newest; other != null; other = other.Next)
        {
            if (other.ShowsPast && _ancestry.Holds(other, unseen))
            {
                return false;
            }
        }

        // Nor is it a copy's if the history cannot go on without such chips: the journal then lies on members that joined later.
        return unseen.Kind == HistoryKind.Damaged || !Assess(history).HasAllMembers
            || (!history.Findings!.IsWritable && unseen.Serial > history.Serial)
            || unseen.Lineage.Last.Session == history.Lineage.Session;
    }

    /// <summary>Of the branches with the same host changes as one, the newest that is whole here, or else the newest.</summary>
    private History BestAlike(History one)
    {
        // Mere headers are compared by their serial numbers, which two branches may share.
        History? newest = null;
        for (History? other = _finder.Newest; other != null && one.ShowsPast; other = other.Next)
        {
            if (other.Kind != HistoryKind.Unfinished && _ancestry.Holds(one, other) && _ancestry.Holds(other, one) && !HasDescendant(other))
            {
                newest ??= other;
                if (Assess(other).IsWhole)
                {
                    return other;
                }
            }
        }

        return newest ?? one;
    }

    private bool HasDescendant(History history)
    {
        bool has = false;
        for (History? other = _finder.Newest; other != history && !has; other = other.Next)
        {
            has = other!.Kind == HistoryKind.Counts && _ancestry.Descends(other, history);
        }

        return has;
    }

    /// <summary>A history whose chips the winner would overwrite, and which may be all that can still give the data.</summary>
    private History? FindFallback(History winner)
    {
        History? sibling = null;
        for (History? other = _finder.Newest; other != null; other = other.Next)
        {
            if (other == winner || other.Kind != HistoryKind.Counts || winner.Lineage.HasOverruled(other.Lineage.Session))
            {
                continue;
            }

            if (Assess(other) is { IsWhole: true, IsWritable: true })
            {
                return other;
            }

            // Two branches with the same data, neither of them whole here, could each take a chip that the other cannot spare.
            if (winner.Findings!.Outcome == Outcome.Done && _ancestry.Holds(other, winner) && !_ancestry.Descends(winner, other))
            {
                sibling ??= other;
            }
        }

        return sibling;
    }

    private Findings Assess(History history)
    {
        if (history.Findings is not { IsComplete: true })
        {
            Load(history);
        }

        return history.Findings!;
    }

    private void Load(History history)
    {
        Unload();
        _array = _loader.Load(history);
        _loaded = history;
    }

    private Legacy? CollectLegacy(History winner, bool overrules)
    {
        Legacy? legacy = null;
        for (History? other = _finder.Newest; other != null; other = other.Next)
        {
            if (other.Kind == HistoryKind.Counts && !_ancestry.Descends(winner, other) && (overrules || _ancestry.Holds(winner, other)))
            {
                Unload();
                legacy ??= new Legacy(_enclosure.Bank);
                legacy.TakeFrom(_loader.ReadTables(other));
            }
        }

        return legacy;
    }
}
