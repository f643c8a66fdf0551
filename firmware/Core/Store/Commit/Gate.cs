using XorPod.Core.Health;
using XorPod.Core.Store.Data;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Commit;

/// <summary>
/// The only way to change the tables: <see cref="Begin"/> with an intent, change, <see cref="Commit"/> if the change must
/// last now, and <see cref="End"/>. The gate commits by itself whenever the next change might not fit.
/// </summary>
internal sealed class Gate(ArrayTables tables, Roster roster, Placer placer, Guards guards, Journal journal, Log log, Collector collector)
{
    /// <summary>The gate's own to change.</summary>
    public GateState State;

    /// <summary>Why nothing at all may be written, because the chips leave it open which history is to go on; otherwise Done.</summary>
    public Outcome Refusal;

    /// <summary>Set from a write that failed on too many chips until the next commit succeeds.</summary>
    public bool WritesFail;

    /// <summary>Counts the host's writes and trims.</summary>
    public int HostChanges;

    private Intent _intent;
    private GateState _beforeRescue;
    private int _flushedHostChanges;
    private int _directChanges;
    private int _committedHostBlocks;

    /// <summary>The blocks whose contents the next commit changes. With none it is housekeeping, and makes no history newer.</summary>
    public int HostBlocks => _directChanges + (log.HostBlocks - _committedHostBlocks);

    /// <summary>Whether the host has been told Done for a write or a trim since its last flush.</summary>
    public bool HasUnflushedWrites => HostChanges != _flushedHostChanges;

    private bool IsRescue =>
        _intent is Intent.Rescue or Intent.Resolve || (_intent == Intent.Repair && !placer.IsWritable && placer.CanRepair);

    /// <summary>Whether the log needs a new group, and every entry for one holds live blocks. Only trimming helps then.</summary>
    public bool LacksGroup()
    {
        GroupTable groups = tables.Groups;
        bool lacksGroup = !log.HasRoom && tables.Load.IsExhausted;
        for (int group = 0; group < groups.Entries && lacksGroup; group++)
        {
            lacksGroup = !groups.IsUsed(group) || groups.LiveOf(group) > 0;
        }

        return lacksGroup;
    }

    /// <returns>Done if the gate is open, which must be followed by <see cref="End"/>. Busy after a step of a collection.</returns>
    public Outcome Begin(Intent intent)
    {
        if (State == GateState.Collecting)
        {
            Move(GateState.Collecting, GateState.Open);
            return End(collector.Step());
        }

        if (Refusal != Outcome.Done)
        {
            return Refusal;
        }

        _intent = intent;
        Outcome outcome;
        if (State == GateState.Unsettled)
        {
            outcome = Admit(Settle());
        }
        else
        {
            Move(GateState.Closed, GateState.Open);
            outcome = Continue();
            if (outcome != Outcome.Done)
            {
                End(outcome);
            }
        }

        // Not before the first commit: a header that named a change of a session which no journal knows would pass for newer data.
        if (intent == Intent.Write && outcome == Outcome.Done)
        {
            tables.Lineage.IsBeingWritten = true;
        }

        return outcome;
    }

    /// <summary>Comes between the steps of a long change, and makes sure that the next step fits.</summary>
    public Outcome Continue()
    {
        // The rest of a collection's last band may be all the room that it won, and a commit would seal that away.
        if (tables.Image.ChangedBytes > Geometry.CarriedBytes
            && !(_intent is Intent.Gather or Intent.Write && collector.AwaitsSeal && log.HasRoom && placer.IsWritable))
        {
            return Admit(Commit());
        }

        return Admit(IsRescue || placer.IsWritable ? Outcome.Done : Outcome.TooFewChips);
    }

    /// <returns>Done if the log can gather a block. Busy if a collection must come first; the caller then ends.</returns>
    public Outcome MakeRoom()
    {
        Outcome outcome = Outcome.Done;
        if (log.BandIsFull)
        {
            // The seal that was due when the band filled has failed.
            outcome = log.Seal();
            if (outcome == Outcome.Done)
            {
                outcome = Continue();
            }
        }

        if (outcome != Outcome.Done || !log.IsEmpty || (log.HasRoom && tables.Load.Groups <= tables.Geometry.GroupLimit))
        {
            return outcome;
        }

        // The commit frees the groups that are empty, which may make a collection needless.
        outcome = Commit();
        return outcome == Outcome.Done ? collector.FindRoom() : outcome;
    }

    /// <summary>Gathers the live block of a slot that was read from another group. After Busy the caller ends, and tries again.</summary>
    public Outcome Gather(byte[] slot)
    {
        Outcome outcome = Continue();
        if (outcome == Outcome.Done)
        {
            outcome = MakeRoom();
        }

        if (outcome == Outcome.Done)
        {
            log.Move(slot);
        }

        return outcome;
    }

    public Outcome Commit()
    {
        tables.Invariant.That(!collector.IsActive, Rule.CollectionsCommitWhole);
        Move(GateState.Open, GateState.Committing);

        // A commit that held only part of a collection would, after a power cut, leave one more group in use. If the seal fails,
        // that is the lesser evil, since it may lack the very room that the commit frees.
        if (collector.AwaitsSeal)
        {
            log.Seal();
        }

        tables.FreeEmptyGroups(log.Group);
        ServicePast.Begin(tables, placer.MissingMembers);
        tables.Service.NoteCommit(tables.Time.Store(roster.PresentMembers), placer.MissingMembers);
        Outcome outcome = Store();
        Move(GateState.Committing, GateState.Open);
        return outcome;
    }

    /// <summary>Stores every write and trim so far.</summary>
    public Outcome Flush()
    {
        collector.TopUp();
        Outcome outcome = log.Seal();
        if (outcome == Outcome.Done)
        {
            if (log.HostBlocks != _committedHostBlocks)
            {
                tables.Image.SetIfRoom((int)Setting.LastWriteFailed, 0);
            }

            outcome = Commit();
        }

        if (outcome == Outcome.Done)
        {
            tables.Invariant.That(log.IsEmpty && HostBlocks == 0, Rule.FlushesLeaveNothingGathered);
            _flushedHostChanges = HostChanges;
        }

        return outcome;
    }

    /// <summary>Starts to empty a group that cannot be mended. The caller then ends.</summary>
    public Outcome Evacuate(int group)
    {
        Outcome outcome = log.SealAndClose();
        if (outcome == Outcome.Done)
        {
            outcome = Commit();
        }

        // The commit frees the group if nothing in it is live.
        return outcome == Outcome.Done && tables.Groups.IsUsed(group) ? collector.BeginInNewGroup(group) : outcome;
    }

    /// <returns>The given outcome, for the caller to pass on.</returns>
    public Outcome End(Outcome outcome)
    {
        if (outcome is not (Outcome.Done or Outcome.Busy))
        {
            if (outcome is Outcome.WriteFailed or Outcome.WornOut && !WritesFail && !collector.IsActive)
            {
                StoreSetback();
            }

            WritesFail |= outcome == Outcome.WriteFailed;
            collector.ForgetFailure();
        }

        Move(GateState.Open, collector.IsActive ? GateState.Collecting : GateState.Closed);
        return outcome;
    }

    /// <summary>Opens the gate with no commit first, to bring in the chips without which none can be stored.</summary>
    public void BeginWithoutCommit()
    {
        _beforeRescue = State == GateState.Unsettled ? GateState.Unsettled : GateState.Closed;
        Move(_beforeRescue, GateState.Open);
    }

    /// <summary>Ends <see cref="BeginWithoutCommit"/>. The changes free nothing, so they may be part of the first commit.</summary>
    public Outcome EndWithCommit()
    {
        Move(GateState.Open, _beforeRescue);
        Outcome outcome = Begin(Intent.Rescue);
        return outcome == Outcome.Done ? End(Commit()) : outcome;
    }

    /// <summary>Stores a new array's first journal, one segment for each slice of the image.</summary>
    public Outcome CommitFormat()
    {
        tables.Image.IsTracking = true;
        Move(GateState.Unsettled, GateState.Committing);
        _directChanges = 1;
        Outcome outcome = Outcome.Done;
        for (int slice = 0; slice < tables.Shape.SliceCount && outcome == Outcome.Done; slice++)
        {
            journal.CloseHead();
            outcome = Store();
        }

        Move(GateState.Committing, GateState.Closed);
        return outcome;
    }

    /// <summary>Stores the journal of an array that has grown, which is then to be mounted afresh.</summary>
    public Outcome CommitGrowth(Segment last, bool[] wasMember)
    {
        tables.Image.IsTracking = true;
        Move(GateState.Unsettled, GateState.Committing);
        return journal.WriteChain(last, wasMember);
    }

    // The first commit after a mount only repeats what the mount found. It frees nothing, since until it is on the chips
    // a later mount may find the state before.
    private Outcome Settle()
    {
        Move(GateState.Unsettled, GateState.Committing);
        bool upgrades = journal.IsFirstVersion;
        _directChanges = _intent == Intent.Resolve ? 1 : 0;
        ServicePast.Begin(tables, placer.MissingMembers);
        Outcome outcome = Store();
        if (outcome == Outcome.Done && guards.AreDue)
        {
            // Before any change is let in, the first release must have become unable to mount these chips without it.
            guards.Post();
        }

        if (outcome == Outcome.Done && upgrades)
        {
            tables.Events.Add(EventKind.FormatUpgraded, EventLog.NoSocket, ExtentHeader.FormatVersion);
        }

        Move(GateState.Committing, outcome == Outcome.Done ? GateState.Open : GateState.Unsettled);
        return outcome;
    }

    // Data has found no place, but a commit may. The host is likely to cut the power next, and status must then still know why.
    private void StoreSetback()
    {
        journal.SiftFreeExtents();
        bool isNew = tables.Settings[Setting.LastWriteFailed] == 0 && tables.Image.SetIfRoom((int)Setting.LastWriteFailed, 1);
        if (isNew || tables.Image.HasNews)
        {
            Commit();
        }
    }

    // A trim is a host's change even where it finds nothing mapped, since another history may have written there.
    private Outcome Admit(Outcome outcome)
    {
        _directChanges += outcome == Outcome.Done && _intent == Intent.Trim ? 1 : 0;
        return outcome;
    }

    private Outcome Store()
    {
        if (HostBlocks > 0)
        {
            tables.Settings[Setting.HostChangeSeconds] = tables.Time.Stamp;
        }

        Outcome outcome = journal.Commit(evenIfUnwritable: IsRescue, HostBlocks);
        WritesFail = outcome == Outcome.WriteFailed;
        if (outcome == Outcome.Done)
        {
            _directChanges = 0;
            _committedHostBlocks = log.HostBlocks;
        }

        return outcome;
    }

    private void Move(GateState from, GateState to)
    {
        if (State != from)
        {
            // Tested first, to keep a call out of the cost of each block.
            tables.Invariant.That(false, Rule.GateKeepsItsOrder);
        }

        State = to;
        tables.Image.IsUnlocked = to is GateState.Open or GateState.Committing;
    }
}
