using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Condition;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Decides, when the host asks for a rebuild or an eviction, which chip takes which member's place.</summary>
internal sealed class Replacement(
    ArrayTables tables, Roster roster, Placer placer, ArrayCondition condition, Gate gate, Membership membership, Recruiter recruiter)
{
    private const int None = -1;

    private readonly ChipTable _chips = tables.Chips;

    public Outcome Rebuild(bool acceptLoss)
    {
        bool hasReplacement = membership.FindSpare() != None || recruiter.FindBlank(Recruiter.AnySocket) != null;
        Outcome outcome = placer.IsWritable || hasReplacement ? gate.Begin(Intent.Rescue) : Outcome.TooFewChips;
        if (outcome == Outcome.Done)
        {
            outcome = FillVacancies();
            if (outcome == Outcome.Done && acceptLoss && placer.IsWritable)
            {
                tables.Settings[Setting.AcceptsLoss] = 1;
                tables.Groups.ForgetConditions();
                outcome = gate.Commit();
            }

            gate.End(outcome);
        }

        // The entries of the chips that were just replaced come free as their data moves off, and then the next can follow.
        condition.Refresh(Depth.Groups);
        if (outcome is Outcome.Done or Outcome.TooManyChips && placer.CanRepair && condition.GroupsToMend > 0
            && (outcome == Outcome.TooManyChips || !placer.IsWritable))
        {
            return Outcome.Done;
        }

        if (outcome is not (Outcome.Done or Outcome.TooFewChips))
        {
            return outcome;
        }

        condition.Refresh(Depth.Blocks);
        if (!placer.IsWritable && (acceptLoss || condition.UnavailableBlocks == 0))
        {
            return Outcome.TooFewChips;
        }

        if (condition.UnavailableBlocks > 0)
        {
            return Outcome.DataLost;
        }

        bool hasWork = hasReplacement || condition.GroupsToMend + condition.GroupsDoomed + condition.FormerToMend > 0;
        return hasWork || placer.SpareSpaceCoversMissing ? Outcome.Done : Outcome.NoSpare;
    }

    public Outcome Evict(int number)
    {
        int chip = roster.ChipIn(number);
        if (chip == Socket.NoChip || _chips.RoleOf(chip) != ChipRole.Member)
        {
            return Outcome.Invalid;
        }

        Socket? blank = null;
        int missingAfter = placer.MissingMembers + (roster.IsWritable(chip) ? 1 : 0);
        if (membership.FindSpare() == None && missingAfter > tables.Geometry.SpareSpaceChips)
        {
            blank = recruiter.FindBlankFor(_chips.MemberOf(chip));
            if (blank == null)
            {
                return Outcome.NoSpare;
            }
        }

        Outcome outcome = gate.Begin(Intent.Housekeeping);
        return outcome == Outcome.Done ? gate.End(Evict(chip, blank)) : outcome;
    }

    private Outcome Evict(int chip, Socket? blank)
    {
        Outcome outcome = blank == null ? Outcome.Done : recruiter.Adopt(blank);
        while (outcome == Outcome.UnsuitableChip && recruiter.FindBlankFor(_chips.MemberOf(chip)) is { } next)
        {
            outcome = recruiter.Adopt(next);
        }

        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        membership.StopWriting(chip, wasAskedFor: true);
        if (membership.FindSpareFor(_chips.MemberOf(chip)) is not None and var spare)
        {
            membership.TakeOver(_chips.MemberOf(chip), spare);
        }

        return gate.Commit();
    }

    // A blank chip that fails must not stand in the way of a sound one.
    private Outcome FillVacancies()
    {
        Outcome outcome = TryFillVacancies();
        while (outcome == Outcome.UnsuitableChip && recruiter.FindBlank(Recruiter.AnySocket) != null)
        {
            outcome = TryFillVacancies();
        }

        return outcome;
    }

    private Outcome TryFillVacancies()
    {
        Outcome outcome = membership.RecordAllNews();

        // A replaced chip that still holds extents can only go back to its own place, where they belong.
        for (int member = 0; outcome == Outcome.Done && (member = membership.NextVacancy(member)) != None; member++)
        {
            if (FindPredecessor(member) is not None and var chip)
            {
                membership.TakeOver(member, chip);
                outcome = gate.Commit();
            }
        }

        // A blank chip in the socket of one that is gone was put there for it, as its successor or as the next spare.
        for (int chip = 0; chip < _chips.Entries && outcome == Outcome.Done; chip++)
        {
            if (_chips.RoleOf(chip) != ChipRole.None && roster.SocketOf(chip) == null
                && recruiter.FindBlank(_chips.Get(chip, ChipField.Socket)) is { } socket
                && (socket.Chip == Socket.NoChip || _chips.RoleOf(chip) == ChipRole.Member))
            {
                outcome = Install(socket, _chips.MemberOf(chip));
            }
        }

        while (outcome == Outcome.Done && membership.NextVacancy(0) is not None and var member
            && recruiter.FindBlankFor(member) is { } socket)
        {
            outcome = Install(socket, member);
        }

        while (outcome == Outcome.Done && membership.FindWornOutMember() is not None and var member
            && recruiter.FindBlankFor(member, evenIfForgotten: false) is { } socket)
        {
            outcome = recruiter.AdoptAndDeploy(socket);
        }

        return outcome;
    }

    private Outcome Install(Socket socket, int member)
    {
        // The chip may have left again while it was being labelled.
        Outcome outcome = recruiter.Adopt(socket);
        if (outcome != Outcome.Done || member == None || socket.Chip == Socket.NoChip)
        {
            return outcome;
        }

        membership.TakeOver(member, socket.Chip);
        return gate.Commit();
    }

    private int FindPredecessor(int member)
    {
        for (int chip = 0; chip < _chips.Entries; chip++)
        {
            if (_chips.IsRetiredFrom(chip, member) && roster.IsWritable(chip))
            {
                return chip;
            }
        }

        return None;
    }
}
