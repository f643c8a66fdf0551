using XorPod.Core.Health;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>Keeps the right history mounted as chips come and go, and notes when that has changed under the host.</summary>
internal sealed class Keeper(Enclosure enclosure)
{
    public const int NoSocket = -1;

    /// <summary>A collection takes a step for each band, and no group has more than this.</summary>
    private const int MostBusyAnswers = JournalShape.MaxSegmentRecords + 2;
    private const long RetryMicroseconds = 600_000_000;

    public MountedArray? Array;

    /// <summary>How the last mount ended.</summary>
    public Outcome Outcome = Outcome.Unformatted;
    public int FoundArrayId;

    /// <summary>What the array needs, if the last mount failed for want of heap; otherwise 0.</summary>
    public int HeapBytesLacked;
    public PodSide[] Sides = new PodSide[0];

    /// <summary>Rises whenever the volume's contents have changed by anything but the host's own writes.</summary>
    public int Epoch;

    /// <summary>What the next flush must answer, because accepted writes were dropped; otherwise Done.</summary>
    public Outcome FlushFailure;

    /// <summary>The chip whose side is open only to be read, or <see cref="NoSocket"/>.</summary>
    public int ViewedSocket = NoSocket;

    private readonly SocketBank _bank = enclosure.Bank;
    private readonly OutageWatch _outages = new(enclosure);
    private int _changesSeen;
    private long _mountedMicroseconds;
    private bool _mountWasGarbled;
    private bool _salvages;

    /// <summary>The last host change of the history that was last served, which goes on being updated while it is mounted.</summary>
    private HostChange? _served;
    private int _servedOrigin;

    /// <summary>Mounts because the caller has asked for that, and so knows that it starts afresh.</summary>
    public Outcome MountAfresh(bool salvage)
    {
        Array = null;
        _served = null;
        _salvages = salvage;
        FlushFailure = Outcome.Done;
        Remount();
        return Outcome;
    }

    /// <summary>The array to serve, after taking note of whatever the chips have done since the last call.</summary>
    public MountedArray? Ready()
    {
        if (ViewedSocket != NoSocket)
        {
            Remount();
        }
        else if (Array != null && Array.Tables.Invariant.Broken != Rule.None)
        {
            StartOver(Array.Tables.Invariant.Broken);
        }

        if (_changesSeen != _bank.Changes)
        {
            _changesSeen = _bank.Changes;
            if (Array is not { Refusal: Outcome.Done } || !TakeInChips())
            {
                Remount();
            }
        }

        _outages.Look(Array, FoundArrayId);
        return Array;
    }

    /// <summary>
    /// Tries again after a mount that could not read the journal, or that found a fork while reads were being garbled.
    /// A spell of glitches ends without a sign.
    /// </summary>
    /// <param name="isAsked">Do not wait for the usual time, since the host has asked for the array to be looked after.</param>
    public void RetryIfDue(bool isAsked)
    {
        bool isUnread = Array == null && Outcome is Outcome.MetadataLost or Outcome.TooFewChips or Outcome.NewestIncomplete;
        bool isDoubtful = _mountWasGarbled && ViewedSocket == NoSocket && HasChoice() && Array is not { HasUnflushedWrites: true };
        if ((isUnread || isDoubtful) && (isAsked || enclosure.Clock.NowMicroseconds - _mountedMicroseconds >= RetryMicroseconds))
        {
            Remount();
        }
    }

    /// <summary>Opens the side that a chip belongs to. The next call of <see cref="Ready"/> closes it.</summary>
    public Outcome View(int socket)
    {
        if (ViewedSocket == socket && _changesSeen == _bank.Changes)
        {
            return Outcome;
        }

        Outcome outcome = ViewedSocket == NoSocket && Ready() is { HasUnflushedWrites: true } ? Array!.Flusher.Request() : Outcome.Done;
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        // A side that has gone since it was shown must not be answered for by the one that is left.
        bool hadChoice = Sides.Length > 0;
        bool isOnlyArray = Mount(MountMode.View, socket).Length == 0;
        Outcome = hadChoice && isOnlyArray && Outcome == Outcome.Done && !HasChoice() ? Outcome.Invalid : Outcome;
        ViewedSocket = socket;
        return Outcome;
    }

    /// <summary>Keeps the side that a chip belongs to, and records that the others are overruled.</summary>
    public Outcome Resolve(int socket)
    {
        // Chips that arrive, or a torn commit that reads otherwise, can take away the side that the host has seen and chosen.
        bool hadChoice = Sides.Length > 0;
        if (Ready() != null && !HasChoice())
        {
            // Asked again after a power cut or a lost answer, this has nothing left to do.
            return !hadChoice && _bank.Sockets[socket].Label.ArrayId == FoundArrayId ? Outcome.Done : Outcome.Invalid;
        }

        if (Array == null && Sides.Length == 0)
        {
            return Outcome;
        }

        FlushIfPossible();
        NoteDroppedWrites(Outcome.HistoryChanged);
        int[] outranked = Mount(MountMode.Resolve, socket);
        Outcome outcome = Outcome;
        if (Array != null && outranked.Length == 0 && !HasChoice())
        {
            outcome = Outcome.Invalid;
        }
        else if (Array != null)
        {
            Lineage lineage = Array.Tables.Lineage;
            bool keepsServed = IsServed(lineage.Last);
            outcome = Array.Resolve(socket, outranked);
            _served = keepsServed ? lineage.Last : _served;
        }

        // The chips that were set aside are stale now, which a mount finds like any other.
        Remount();

        // They must also hear of the choice, or they could go on without it once the chips that recorded it are away.
        if (outcome == Outcome.Done && Array != null)
        {
            Array.Flusher.Request();
        }

        return outcome;
    }

    /// <summary>Carries out a growth to which the array has handed its tables.</summary>
    public Outcome Grow(Growth growth)
    {
        Array = null;
        Outcome outcome = new Grower(enclosure, growth).Write();
        Remount();
        return outcome == Outcome.Done ? Outcome : outcome;
    }

    /// <summary>Mounts afresh under another lock, so that no work which was under way can go on by the old one.</summary>
    public void Reopen(WriteLock writeLock)
    {
        FlushIfPossible();
        NoteDroppedWrites(Outcome.WriteFailed);
        enclosure.Lock(writeLock);
        Remount();
    }

    /// <returns>False if the choice among histories has to be made again.</returns>
    private bool TakeInChips()
    {
        MountedArray array = Array!;
        Arrival arrival = Arrivals.Judge(enclosure, array.Tables);
        if (arrival == Arrival.Newer)
        {
            return false;
        }

        // A returning chip may make the other side of a fork whole.
        if (arrival == Arrival.Branch || (arrival == Arrival.Past && Sides.Length > 0))
        {
            FlushIfPossible();
            return false;
        }

        array.NoticeChips();
        Sides = AnyChipIsSetAside() || AnyRivalIsPresent() ? Sides : new PodSide[0];
        if (arrival == Arrival.None || array.HasUnflushedWrites)
        {
            return true;
        }

        // What is not whole must give way to a whole array, and must not write over an older state that is whole.
        return array.IsWritable ? array.IsWhole() : arrival != Arrival.OtherArray;
    }

    private bool HasChoice() => Sides.Length > 0 || AnyChipIsSetAside();

    private bool AnyRivalIsPresent()
    {
        bool any = false;
        foreach (PodSide side in Sides)
        {
            any |= side.ArrayId != FoundArrayId && _bank.CountChipsOf(side.ArrayId) > 0;
        }

        return any;
    }

    private bool AnyChipIsSetAside()
    {
        bool any = false;
        foreach (Socket socket in _bank.Sockets)
        {
            any |= socket.IsSetAside;
        }

        return any;
    }

    private void FlushIfPossible()
    {
        Outcome outcome = Outcome.Busy;
        for (int answer = 0; answer < MostBusyAnswers && outcome == Outcome.Busy && Array is { HasUnflushedWrites: true }; answer++)
        {
            outcome = Array.Flusher.Request();
        }
    }

    // Tables that have broken a rule cannot be trusted, but the chips still hold the last commit.
    private void StartOver(Rule broken)
    {
        NoteDroppedWrites(Outcome.WriteFailed);
        Remount();
        if (Array != null)
        {
            Array.Log(EventKind.Crash, (int)broken, 0);
        }
    }

    private void NoteDroppedWrites(Outcome failure)
    {
        if (Array is { HasUnflushedWrites: true })
        {
            FlushFailure = failure;
            Epoch++;
        }

        Array = null;
    }

    private bool IsServed(HostChange change) => _served == null || (_served.Session == change.Session && _served.Count == change.Count);

    private void Remount()
    {
        NoteDroppedWrites(Outcome.HistoryChanged);
        Mount(MountMode.Usual, NoSocket);
        if (Array != null)
        {
            Lineage lineage = Array.Tables.Lineage;

            // With no host change since version 1, only the state that it began from tells two histories apart.
            bool isSame = IsServed(lineage.Last) && (_served == null || lineage.Last.Session != 0 || _servedOrigin == lineage.OriginId);
            Epoch += isSame ? 0 : 1;
            _served = lineage.Last;
            _servedOrigin = lineage.OriginId;
        }
    }

    /// <returns>The arrays that a resolve must outrank.</returns>
    private int[] Mount(MountMode mode, int socket)
    {
        // The heap may hold only one array, so the old one must be unreachable first.
        Array = null;
        ViewedSocket = NoSocket;
        var mounter = new Mounter(enclosure, _salvages, mode, socket);
        int disagreements = _bank.Rereads.Disagreements;
        Outcome = mounter.Mount();
        _mountWasGarbled = disagreements != _bank.Rereads.Disagreements;
        Array = mounter.Array;
        if (Array is { Refusal: Outcome.Done } && enclosure.WriteLock != WriteLock.None)
        {
            Array.Refusal = Outcome.ReadOnly;
        }

        HeapBytesLacked = Outcome == Outcome.HeapTooSmall ? (int)enclosure.Detail : 0;
        FoundArrayId = mounter.ArrayId;
        Sides = mounter.Sides;
        _changesSeen = mounter.Changes;
        _mountedMicroseconds = enclosure.Clock.NowMicroseconds;
        return mounter.Outranked;
    }
}
