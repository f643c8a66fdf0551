using XorPod.Core.Health;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Setup;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Brings new chips into the array. No chip is ever written to unless the host has asked for that here.</summary>
internal sealed class Replacement(
    Enclosure enclosure, ArrayTables tables, Roster roster, Placer placer, Journal journal, Labeller labeller, Committer committer,
    Collector collector, Membership membership, Assessment assessment, Losses losses)
{
    private const int None = -1;
    private const int AnySocket = -1;

    private readonly ChipTable _chips = tables.Chips;

    public Outcome Rebuild(bool acceptLoss)
    {
        bool hasReplacement = membership.FindSpare() != None || FindBlank(AnySocket) != null;
        Outcome outcome = placer.IsWritable || hasReplacement ? FillVacancies() : Outcome.TooFewChips;
        if (outcome == Outcome.Done && acceptLoss && placer.IsWritable)
        {
            tables.Settings[Setting.AcceptsLoss] = 1;
            tables.Groups.ForgetConditions();
            outcome = committer.Commit();
        }

        if (outcome is not (Outcome.Done or Outcome.TooFewChips))
        {
            return outcome;
        }

        assessment.Update();
        losses.Count();
        assessment.Update();
        return !placer.IsWritable && (acceptLoss || losses.UnavailableBlocks == 0) ? Outcome.TooFewChips
            : losses.UnavailableBlocks > 0 ? Outcome.DataLost
            : placer.SpareSpaceCoversMissing || hasReplacement || assessment.GroupsToMend + assessment.GroupsDoomed > 0 ? Outcome.Done
            : Outcome.NoSpare;
    }

    public Outcome AddSpare(int number, bool overwrite)
    {
        if (number < 0 || number >= enclosure.Bank.Sockets.Length)
        {
            return Outcome.Invalid;
        }

        Socket socket = enclosure.Bank.Sockets[number];
        if (socket.Chip != Socket.NoChip && _chips.RoleOf(socket.Chip) == ChipRole.Spare)
        {
            return Outcome.Done;
        }

        Outcome outcome = Vet(socket, overwrite);
        if (outcome != Outcome.Done)
        {
            return enclosure.Refuse(outcome, number);
        }

        outcome = collector.AwaitTurn(evenIfUnwritable: true);
        return outcome == Outcome.Done && (outcome = Adopt(socket)) == Outcome.Done ? RecordAllNews() : outcome;
    }

    public Outcome Evict(int number)
    {
        int chip = number >= 0 && number < enclosure.Bank.Sockets.Length ? enclosure.Bank.Sockets[number].Chip : Socket.NoChip;
        if (chip == Socket.NoChip || _chips.RoleOf(chip) != ChipRole.Member)
        {
            return Outcome.Invalid;
        }

        int missingAfter = placer.MissingMembers + (roster.IsWritable(chip) ? 1 : 0);
        bool needsChip = membership.FindSpare() == None && missingAfter > tables.Geometry.SpareSpaceChips;
        Socket? blank = needsChip ? FindBlank(AnySocket) : null;
        Outcome outcome = needsChip && blank == null ? Outcome.NoSpare : collector.AwaitTurn();
        if (outcome != Outcome.Done || (blank != null && (outcome = Adopt(blank)) != Outcome.Done))
        {
            return outcome;
        }

        membership.StopWriting(chip, wasAskedFor: true);
        if (membership.FindSpare() is not None and var spare)
        {
            membership.TakeOver(_chips.MemberOf(chip), spare);
        }

        return committer.Commit();
    }

    private Outcome FillVacancies()
    {
        Outcome outcome = collector.AwaitTurn(evenIfUnwritable: true);
        outcome = outcome == Outcome.Done ? RecordAllNews() : outcome;

        // A replaced chip that still holds extents can only go back to its own place, where they belong.
        for (int member = 0; outcome == Outcome.Done && (member = membership.NextVacancy(member)) != None; member++)
        {
            if (FindPredecessor(member) is not None and var chip)
            {
                membership.TakeOver(member, chip);
                outcome = committer.Commit(evenIfUnwritable: true);
            }
        }

        // A blank chip in the socket of one that is gone was put there for it, as its successor or as the next spare.
        for (int chip = 0; chip < _chips.Entries && outcome == Outcome.Done; chip++)
        {
            if (_chips.RoleOf(chip) != ChipRole.None && roster.SocketOf(chip) == null && FindBlank(_chips.Get(chip, ChipField.Socket)) is { } socket
                && (socket.Chip == Socket.NoChip || _chips.RoleOf(chip) == ChipRole.Member))
            {
                outcome = Install(socket, _chips.MemberOf(chip));
            }
        }

        while (outcome == Outcome.Done && membership.NextVacancy(0) is not None and var member && FindBlank(AnySocket) is { } socket)
        {
            outcome = Install(socket, member);
        }

        while (outcome == Outcome.Done && membership.HasWornOutMember() && FindBlank(AnySocket) is { } socket)
        {
            outcome = Adopt(socket) is not Outcome.Done and var refusal ? refusal : RecordAllNews();
        }

        return outcome;
    }

    private Outcome Install(Socket socket, int member)
    {
        Outcome outcome = Adopt(socket);
        if (outcome != Outcome.Done || member == None || socket.Chip == Socket.NoChip)
        {
            return outcome;
        }

        membership.TakeOver(member, socket.Chip);
        return committer.Commit(evenIfUnwritable: true);
    }

    private Outcome RecordAllNews()
    {
        Outcome outcome = Outcome.Done;
        while (outcome == Outcome.Done && membership.HasNews)
        {
            outcome = membership.RecordNews(evenIfUnwritable: true);
        }

        return outcome;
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

    private Socket? FindBlank(int number)
    {
        foreach (Socket socket in enclosure.Bank.Sockets)
        {
            if ((number == AnySocket || socket.Number == number) && Vet(socket, overwrite: false) == Outcome.Done)
            {
                return socket;
            }
        }

        return null;
    }

    private Outcome Vet(Socket socket, bool overwrite)
    {
        if (socket.Chip != Socket.NoChip)
        {
            return _chips.RoleOf(socket.Chip) != ChipRole.Retired || tables.Extents.TakenOn(socket.Chip) > 0 ? Outcome.ChipInUse
                : tables.Extents.RetiredOn(socket.Chip) > tables.Geometry.BadExtentsAllowed || (!roster.IsWritable(socket.Chip) && !overwrite) ? Outcome.UnsuitableChip
                : Outcome.Done;
        }

        // The chip may have been swapped for a like one since the last look.
        if (socket.Contents is not (SocketContents.Nothing or SocketContents.Labelled))
        {
            enclosure.Bank.Identify(socket);
        }

        bool isFree = socket.Contents == SocketContents.Blank
            || (socket.Contents == SocketContents.Labelled && (socket.Label.ArrayId == 0 || (socket.Label.ArrayId == tables.ArrayId && !roster.Knows(socket))));
        return socket.Device is not { } device ? Outcome.NoSpare
            : !isFree && !overwrite ? Outcome.ForeignChip
            : socket.Label.Verdict == BurnInVerdict.Bad || !roster.Fits(device.Part) ? Outcome.UnsuitableChip
            : Labeller.CountMarkedBad(device, roster.ExtentBytesOn(device.Part), tables.Geometry.ExtentsPerChip) > tables.Geometry.BadExtentsAllowed ? Outcome.UnsuitableChip
            : Outcome.Done;
    }

    private Outcome Adopt(Socket socket)
    {
        if (socket.Chip != Socket.NoChip)
        {
            _chips.Set(socket.Chip, ChipField.Role, (int)ChipRole.Spare);
            _chips.Set(socket.Chip, ChipField.WriteBan, (int)WriteBan.None);
            socket.FailedWritesInARow = 0;
        }
        else if (FindEntry() is not None and var chip)
        {
            labeller.Wipe([socket]);
            if (!labeller.Enrol(socket, chip, journal.NewId()))
            {
                return enclosure.Refuse(Outcome.UnsuitableChip, socket.Number);
            }
        }
        else
        {
            return Outcome.TooManyChips;
        }

        tables.Events.Add(EventKind.ChipAdded, socket.Number);
        membership.NoteChange();
        return committer.Commit(evenIfUnwritable: true);
    }

    /// <summary>An unused entry, or else that of the chip which failed longest ago and holds nothing.</summary>
    private int FindEntry()
    {
        int best = None;
        for (int chip = 0; chip < _chips.Entries; chip++)
        {
            if (_chips.RoleOf(chip) == ChipRole.None)
            {
                return chip;
            }

            if (_chips.RoleOf(chip) != ChipRole.Member && roster.SocketOf(chip) == null && tables.Extents.TakenOn(chip) == 0
                && (best == None || _chips.Get(chip, ChipField.FailedSeconds) < _chips.Get(best, ChipField.FailedSeconds)))
            {
                best = chip;
            }
        }

        return best;
    }
}
