using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Members;

/// <summary>Reasons about the members that are away, and about the replaced chips that are.</summary>
internal static class Absentees
{
    /// <summary>Whether chips that are away, known here or not, may hold a newer history.</summary>
    public static bool MayBeNewer(SocketBank bank, ArrayTables tables, Roster roster)
    {
        bool[] isPresent = roster.FindPresent();
        ChipTable chips = tables.Chips;
        bool mayBeNewer = MissesStrays(bank, tables, roster) || CouldStandAlone(tables, isPresent);
        for (int chip = 0; chip < chips.Entries; chip++)
        {
            mayBeNewer |= !isPresent[chip] && chips.Has(chip, ChipMark.HadFormerLayout) && !chips.Has(chip, ChipMark.Cleared);
        }

        return mayBeNewer;
    }

    public static bool MissesStrays(SocketBank bank, ArrayTables tables, Roster roster) =>
        tables.Settings[Setting.HasUnknownRivals] is not 0 and var rivals && rivals != PrintOfStrays(bank, tables, roster);

    /// <summary>
    /// An even number that stands for the strays in the sockets, or 0 if there are none. A stray has served the array in a branch
    /// that lost, and has no entry here by which its absence could be noticed.
    /// </summary>
    public static int PrintOfStrays(SocketBank bank, ArrayTables tables, Roster roster)
    {
        int print = 0;
        foreach (Socket socket in bank.Sockets)
        {
            if (socket.Label.ArrayId == tables.ArrayId && socket.Label.Stamp > 0 && !roster.Knows(socket))
            {
                print = (print + (socket.Label.Serial << 2)) | 2;
            }
        }

        return print;
    }

    /// <summary>Whether they could be mounted and written somewhere else, so that this history may not be the newest.</summary>
    public static bool CouldStandAlone(ArrayTables tables, bool[] isPresent)
    {
        Geometry geometry = tables.Geometry;
        ChipTable chips = tables.Chips;
        var isAway = new bool[geometry.Members];
        int lacking = geometry.Members;
        for (int chip = 0; chip < chips.Entries; chip++)
        {
            if (!isPresent[chip] && !chips.Has(chip, ChipMark.Cleared) && chips.RoleOf(chip) != ChipRole.None
                && chips.LastMemberOf(chip) is >= 0 and var member && member < isAway.Length && !isAway[member])
            {
                isAway[member] = true;
                lacking--;
            }
        }

        // With as many members lacking as the journal has copies, they would not mount.
        if (lacking >= geometry.JournalCopies)
        {
            return false;
        }

        // The spare space may stand in for any of the members that they lack.
        var lost = new bool[geometry.Devices];
        for (int row = 0; row < geometry.PlacementRows; row++)
        {
            int covered = 0;
            for (int device = 0; device < lost.Length; device++)
            {
                lost[device] = !isAway[chips.MemberAt(row, device)];
                if (lost[device] && covered < geometry.SpareSpaceChips)
                {
                    lost[device] = false;
                    covered++;
                }
            }

            if (tables.High.Survives(lost) || tables.Low.Survives(lost))
            {
                return true;
            }
        }

        return false;
    }
}
