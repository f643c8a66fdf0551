using XorPod.Core.Health;
using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Condition;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Judges whether a chip may join the array, and makes it a spare. No new chip is written unless the host has asked.</summary>
internal sealed class Recruiter(
    Enclosure enclosure, ArrayTables tables, Roster roster, ArrayCondition condition, Gate gate, Membership membership)
{
    public const int AnySocket = -1;

    private const int None = -1;

    private readonly ChipTable _chips = tables.Chips;
    private readonly Labeller _labeller = new(enclosure, tables, roster);

    private readonly bool[] _isPassedOver = new bool[enclosure.Bank.Sockets.Length];

    /// <summary>A chip that fails to be enrolled is passed over until this is called, for the host's next request.</summary>
    public void ForgetRejections() => System.Array.Clear(_isPassedOver, 0, _isPassedOver.Length);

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

        outcome = gate.Begin(Intent.Rescue);
        return outcome == Outcome.Done ? gate.End(AdoptAndDeploy(socket)) : outcome;
    }

    /// <summary>A chip that can be adopted without destroying anything, in the given socket or in any.</summary>
    public Socket? FindBlank(int number)
    {
        foreach (Socket socket in enclosure.Bank.Sockets)
        {
            if ((number == AnySocket || socket.Number == number) && IsUsableBlank(socket))
            {
                return socket;
            }
        }

        return null;
    }

    /// <summary>Of all such chips, the one that suits the banks best in a member's place.</summary>
    public Socket? FindBlankFor(int member) => FindBlankFor(member, evenIfForgotten: false) ?? FindBlankFor(member, evenIfForgotten: true);

    /// <param name="member">The member to be replaced.</param>
    /// <param name="evenIfForgotten">Also take a chip that once held the array's data. It may have been replaced for failing.</param>
    public Socket? FindBlankFor(int member, bool evenIfForgotten)
    {
        Socket? best = null;
        int bestRank = int.MinValue;
        foreach (Socket socket in enclosure.Bank.Sockets)
        {
            bool isForgotten = socket.Chip == Socket.NoChip && socket.Label.GroupStamp > 0;
            if (bestRank < BankRanking.Best && (evenIfForgotten || !isForgotten) && IsUsableBlank(socket)
                && membership.Banks.Of(socket.Number, member) is var rank && rank > bestRank)
            {
                best = socket;
                bestRank = rank;
            }
        }

        return best;
    }

    /// <summary>Makes a vetted chip a spare, and lets it take over at once if a member needs that. The gate must be open.</summary>
    public Outcome AdoptAndDeploy(Socket socket)
    {
        Outcome outcome = Adopt(socket);
        return outcome == Outcome.Done ? membership.RecordAllNews() : outcome;
    }

    /// <summary>Makes a vetted chip a spare. The gate must be open.</summary>
    public Outcome Adopt(Socket socket)
    {
        // A chip that takes no label cannot carry the news of that, so the event is all that keeps status from advising it again.
        Outcome outcome = Admit(socket);
        Outcome stored = outcome is Outcome.Done or Outcome.UnsuitableChip ? gate.Commit() : outcome;
        return outcome == Outcome.Done ? stored : outcome;
    }

    /// <summary>Like <see cref="Adopt"/>, but leaves the commit to the caller.</summary>
    public Outcome Admit(Socket socket)
    {
        int strays = Absentees.PrintOfStrays(enclosure.Bank, tables, roster);
        if (socket.Chip != Socket.NoChip)
        {
            // A replaced chip keeps its entry, and so its record of wear. One that is still a member simply resumes.
            if (_chips.RoleOf(socket.Chip) == ChipRole.Retired)
            {
                _chips.Set(socket.Chip, ChipField.Role, (int)ChipRole.Spare);
            }

            _chips.Mark(socket.Chip, ChipMark.Evicted, isSet: false);
            _chips.Mark(socket.Chip, ChipMark.HadFormerLayout, isSet: false);
            _chips.Set(socket.Chip, ChipField.WriteBan, (int)WriteBan.None);
            socket.FailedWritesInARow = 0;
        }
        else
        {
            int chip = FindEntry();
            if (chip == None)
            {
                return Outcome.TooManyChips;
            }

            if (!enclosure.ProvesSize(socket))
            {
                return Reject(socket);
            }

            Socket? forgotten = roster.SocketOf(chip);
            new Wiper(enclosure).Wipe([socket], keepsNames: true);
            if (!_labeller.Enrol(socket, chip, enclosure.NewId(), triesEnd: true))
            {
                return Reject(socket);
            }

#pragma warning disable IDE0031 // nanoFramework's C# has no assignment through "?."
            if (forgotten != null)
            {
                forgotten.Chip = Socket.NoChip;
            }
#pragma warning restore IDE0031
        }

        // A stray that has been taken in has not gone away.
        if (strays != 0 && strays == tables.Settings[Setting.HasUnknownRivals])
        {
            tables.Settings[Setting.HasUnknownRivals] = Absentees.PrintOfStrays(enclosure.Bank, tables, roster);
        }

        tables.Events.Add(EventKind.ChipAdded, socket.Number);
        condition.NoteMembersChanged();
        return Outcome.Done;
    }

    /// <summary>Tries the chips and the extents that a growth adds, so that a bad chip is refused before the array is touched.</summary>
    public Outcome TryAdditions(int[] numbers, int extents)
    {
        foreach (int number in numbers)
        {
            Socket socket = enclosure.Bank.Sockets[number];
            int firstUntried = socket.Chip == Socket.NoChip ? extents / 2 : tables.Extents.PerChip;
            if ((socket.Contents == SocketContents.Blank && !_labeller.TakesLabel(socket))
                || (extents > firstUntried && !_labeller.StoresNearEnd(socket, firstUntried, extents)))
            {
                return enclosure.Refuse(Outcome.UnsuitableChip, number);
            }
        }

        return Outcome.Done;
    }

    /// <summary>Whether a chip that is neither a member nor a ready spare could join.</summary>
    public Outcome Vet(Socket socket, bool overwrite)
    {
        if (socket.Chip != Socket.NoChip)
        {
            return VetOwn(socket.Chip, overwrite);
        }

        // The chip may have been swapped for a like one since the last look.
        if (socket.Contents is not (SocketContents.Nothing or SocketContents.Labelled))
        {
            enclosure.Bank.Identify(socket);
        }

        if (socket.Device is not { } device)
        {
            return Outcome.NoSpare;
        }

        if (!overwrite && !HoldsNothingOfValue(socket))
        {
            return Outcome.ForeignChip;
        }

        return roster.Suits(socket, device) ? Outcome.Done : Outcome.UnsuitableChip;
    }

    private Outcome Reject(Socket socket)
    {
        _isPassedOver[socket.Number] = true;
        tables.Events.Add(EventKind.ChipRejected, socket.Number);
        return enclosure.Refuse(Outcome.UnsuitableChip, socket.Number);
    }

    private bool IsUsableBlank(Socket socket) => !_isPassedOver[socket.Number] && Vet(socket, overwrite: false) == Outcome.Done;

    private Outcome VetOwn(int chip, bool overwrite)
    {
        // A member that was evicted to spare space is as free as one that was replaced.
        bool isOut = _chips.RoleOf(chip) == ChipRole.Retired || (_chips.RoleOf(chip) == ChipRole.Member && !roster.IsWritable(chip));
        if (!isOut || tables.Extents.UsedOn(chip) > 0 || roster.SocketOf(chip)!.IsSetAside)
        {
            return Outcome.ChipInUse;
        }

        bool isSuitable = tables.Extents.RetiredOn(chip) <= tables.Geometry.BadExtentsAllowed && (overwrite || roster.IsWritable(chip));
        return isSuitable ? Outcome.Done : Outcome.UnsuitableChip;
    }

    // Blank, only burnt in, or once of this history and since forgotten by it.
    private bool HoldsNothingOfValue(Socket socket) =>
        socket.Contents == SocketContents.Blank
        || (socket.Contents == SocketContents.Labelled && !socket.IsSetAside
            && (socket.Label.ArrayId == 0 || (socket.Label.ArrayId == tables.ArrayId && !roster.Knows(socket))));

    /// <summary>An unused entry, or else that of a chip which holds nothing: one that is away, or at last one that was replaced.</summary>
    private int FindEntry() => FindEntry(evenIfFitted: false) is not None and var chip ? chip : FindEntry(evenIfFitted: true);

    // Of several, the one that failed longest ago is forgotten.
    private int FindEntry(bool evenIfFitted)
    {
        int best = None;
        for (int chip = 0; chip < _chips.Entries; chip++)
        {
            if (_chips.RoleOf(chip) == ChipRole.None)
            {
                return chip;
            }

            bool isOut = roster.SocketOf(chip) is not { } socket
                || (evenIfFitted && !socket.IsSetAside && _chips.RoleOf(chip) == ChipRole.Retired);
            if (_chips.RoleOf(chip) != ChipRole.Member && isOut && tables.Extents.TakenOn(chip) == 0
                && (best == None || _chips.Get(chip, ChipField.FailedSeconds) < _chips.Get(best, ChipField.FailedSeconds)))
            {
                best = chip;
            }
        }

        return best;
    }
}
