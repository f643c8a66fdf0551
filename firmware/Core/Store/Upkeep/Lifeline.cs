using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>
/// Replaces members when they can no longer store the commit that would admit their successors. The new chips take their
/// places in memory first, and the commit then goes to those.
/// </summary>
internal sealed class Lifeline(
    ArrayTables tables, Roster roster, ExtentTrials trials, Gate gate, Membership membership, Recruiter recruiter)
{
    private const int None = -1;

    /// <summary>More than a take-over changes beside the new chip's entry.</summary>
    private const int TakeOverWords = 32;

    private readonly ChipTable _chips = tables.Chips;

    private bool HasRoomForChip =>
        tables.Image.RoomBytes >= (Image.LoneWordBytes * (ChipTable.EntryWords + TakeOverWords)) + (4 * tables.Geometry.ExtentsPerChip);

    /// <returns>WriteFailed, with nothing changed, if there is no sound chip to bring in.</returns>
    public Outcome Throw()
    {
        if (membership.FindSpare() == None && recruiter.FindBlank(Recruiter.AnySocket) == null)
        {
            return Outcome.WriteFailed;
        }

        gate.BeginWithoutCommit();
        bool[] isSpent = FindSpent();
        int replaced = Replace(isSpent, evenIfPresent: false) + Replace(isSpent, evenIfPresent: true);

        // The rest would be chosen for copies of the commit, and outvote the new chips. Trials bring them back if they recover.
        for (int member = 0; member < isSpent.Length && replaced > 0; member++)
        {
            int chip = _chips.ChipOf(member);
            if (isSpent[member] && roster.IsWritable(chip) && tables.Extents.FreeOn(chip) > 0 && HasRoomForChip)
            {
                membership.StopWriting(chip, wasAskedFor: false);
            }
        }

        return gate.EndWithCommit();
    }

    private bool[] FindSpent()
    {
        var isSpent = new bool[tables.Geometry.Members];
        for (int member = 0; member < isSpent.Length; member++)
        {
            int chip = _chips.ChipOf(member);
            isSpent[member] = !roster.IsWritable(chip) || tables.Extents.FreeOn(chip) <= 0 || !trials.ChipPasses(chip);
        }

        return isSpent;
    }

    // The absent come first, since nothing can be read from them either.
    private int Replace(bool[] isSpent, bool evenIfPresent)
    {
        int replaced = 0;
        for (int member = 0; member < isSpent.Length; member++)
        {
            // A spare has stood beside the members, and may have failed with them.
            while (isSpent[member] && (evenIfPresent || roster.SocketOf(_chips.ChipOf(member)) == null) && HasRoomForChip
                && FindSuccessor(member) is not None and var successor)
            {
                membership.RecordDeparture(_chips.ChipOf(member));
                membership.TakeOver(member, successor);
                isSpent[member] = !trials.ChipPasses(successor);
                replaced++;
            }
        }

        return replaced;
    }

    private int FindSuccessor(int member)
    {
        Outcome outcome = Outcome.Done;
        while (membership.FindSpareFor(member) == None && outcome != Outcome.TooManyChips
            && recruiter.FindBlankFor(member, evenIfForgotten: false) is { } blank)
        {
            outcome = recruiter.Admit(blank);
        }

        return membership.FindSpareFor(member);
    }
}
