using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Members;

/// <summary>
/// Gives each chip that still has headers of format version 1 its guards, so that the first release refuses any set of chips that
/// includes it. Every later header on such a chip is a guard too, so these need no extents of their own.
/// </summary>
internal sealed class Guards(SocketBank bank, ArrayTables tables, Roster roster, Provisioner provisioner)
{
    /// <summary>With two, one is left while the other's extent is being erased for use.</summary>
    private const int Wanted = 2;

    private int _generation = -1;

    /// <summary>A chip that would not take its guards is tried again only after the chips have changed.</summary>
    public bool AreDue
    {
        get
        {
            if (_generation != bank.Generation && NextUnguarded(0) == Socket.NoChip)
            {
                _generation = bank.Generation;
            }

            return _generation != bank.Generation;
        }
    }

    public void Post()
    {
        var chips = new int[tables.Geometry.Devices];
        int[][] places = [new int[chips.Length], new int[chips.Length]];
        for (int next = NextUnguarded(0); next != Socket.NoChip;)
        {
            for (int index = 0; index < chips.Length; index++)
            {
                chips[index] = next;
                next = next == Socket.NoChip ? next : NextUnguarded(next + 1);
            }

            foreach (int[] round in places)
            {
                provisioner.Begin(ExtentKind.Label, owner: 0);
                provisioner.Provide(chips, round);
                provisioner.Claim(round);
            }

            foreach (int[] round in places)
            {
                tables.Extents.Release(round, ExtentUse.Free);
            }
        }

        _generation = bank.Generation;
    }

    private int NextUnguarded(int first)
    {
        for (int chip = first; chip < tables.Chips.Entries; chip++)
        {
            if (roster.SocketOf(chip) is { Label.NeedsGuards: true, Label.Guards: < Wanted } && roster.IsWritable(chip)
                && tables.Chips.RoleOf(chip) != ChipRole.Retired)
            {
                return chip;
            }
        }

        return Socket.NoChip;
    }
}
