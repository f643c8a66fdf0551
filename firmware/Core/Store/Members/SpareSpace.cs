using System;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Members;

/// <summary>
/// Decides which missing members the spare space stands in for. When it does not reach for all, it stays with those
/// that it has rebuilt the most of, so that the choice is the same after a restart and the space is not overdrawn.
/// </summary>
internal sealed class SpareSpace(SocketBank bank, ArrayTables tables, Roster roster)
{
    private readonly Geometry _geometry = tables.Geometry;
    private readonly bool[] _isCovered = new bool[tables.Geometry.ChipEntries];
    private readonly int[] _unbuiltExtents = new int[tables.Geometry.SpareSpaceChips > 0 ? tables.Geometry.ChipEntries : 0];

    /// <summary>As of the last <see cref="Assign"/>.</summary>
    public bool Covers(int chip) => _isCovered[chip];

    public void Assign(int missingMembers)
    {
        Array.Clear(_isCovered, 0, _isCovered.Length);
        if (_geometry.SpareSpaceChips > 0 && missingMembers > _geometry.SpareSpaceChips)
        {
            CountUnbuiltExtents();
        }

        for (int left = Numbers.Min(missingMembers, _geometry.SpareSpaceChips); left > 0; left--)
        {
            _isCovered[MostRebuiltUncoveredChip()] = true;
        }
    }

    private void CountUnbuiltExtents()
    {
        GroupTable groups = tables.Groups;
        Array.Clear(_unbuiltExtents, 0, _unbuiltExtents.Length);
        for (int group = 0; group < groups.Entries; group++)
        {
            bank.Beat();
            for (int device = 0; device < _geometry.Devices && groups.IsUsed(group); device++)
            {
                int place = groups.PlaceOf(group, device);
                if (place == Place.None || !roster.IsWritable(Place.Chip(place)))
                {
                    _unbuiltExtents[place == Place.None ? tables.Chips.HomeOf(groups.RowOf(group), device) : Place.Chip(place)]++;
                }
            }
        }
    }

    private int MostRebuiltUncoveredChip()
    {
        bank.Beat();
        int best = Socket.NoChip;
        for (int member = 0; member < _geometry.Members; member++)
        {
            int chip = tables.Chips.ChipOf(member);
            if (!_isCovered[chip] && !roster.IsWritable(chip) && (best == Socket.NoChip || _unbuiltExtents[chip] < _unbuiltExtents[best]))
            {
                best = chip;
            }
        }

        return best;
    }
}
