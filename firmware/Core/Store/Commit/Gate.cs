using XorPod.Core.Store.Data;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Commit;

/// <summary>
/// The only way to change the tables: <see cref="Begin"/> with an intent, change, <see cref="Commit"/> if the change must
/// last now, and <see cref="End"/>. The gate commits by itself whenever the next change might not fit.
/// </summary>
internal sealed class Gate(ArrayTables tables, Roster roster, Placer placer, Journal journal, Log log, Collector collector)
{
    /// <summary>The gate's own to change.</summary>
    public GateState State;

    /// <summary>Counts the host's writes and trims.</summary>
    public int HostChanges;

    private Intent _intent;
    private int _flushedHostChanges;
    private bool _hasTrimmed;
    private int _committedHostBands;

    /// <summary>Whether the next commit changes what a block reads as, and not only where or how it is stored.</summary>
    public bool CarriesHostChange => _hasTrimmed || log.HostBands != _committedHostBands;

    /// <summary>Whether the host has been told Done for a write or a trim since its last flush.</summary>
    public bool HasUnflushedWrites => HostChanges != _flushedHostChanges;

    /// <returns>Done if the gate is open, which must be followed by <see cref="End"/>. Busy after a step of a collection.</returns>
    public Outcome Begin(Intent intent)
    {
        if (State == GateState.Collecting)
        {
            Move(GateState.Collecting, GateState.Open);
            collector.Step();
            return End(Outcome.Busy);
        }

        _intent = intent;
        if (State == GateState.Unsettled)
        {
            return Admit(Settle());
        }

        Move(GateState.Closed, GateState.Open);
        Outcome outcome = Continue();
        return outcome == Outcome.Done ? outcome : End(outcome);
    }

    /// <summary>Comes between the steps of a long change, and makes sure that the next step fits.</summary>
    public Outcome Continue()
    {
        // The rest of a collection's last band may be all the room that it won, and a commit would seal that away.
        if (tables.Image.ChangedBytes > Geometry.CarriedBytes
            && !(_intent == Intent.Gather && collector.AwaitsSeal && log.HasRoom && placer.IsWritable))
        {
            return Admit(Commit());
        }

        return Admit(_intent == Intent.Rescue || placer.IsWritable ? Outcome.Done : Outcome.TooFewChips);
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

        if (outcome != Outcome.Done || !log.IsEmpty || (log.HasRoom && tables.Groups.InUse <= tables.Geometry.GroupLimit))
        {
            return outcome;
        }

        // The commit frees the groups that are empty, which may make a collection needless.
        outcome = Commit();
        return outcome == Outcome.Done ? collector.FindRoom() : outcome;
    }

    public Outcome Commit()
    {
        tables.Invariant.That(!collector.IsActive, Rule.CollectionsCommitWhole);
        Move(GateState.Open, GateState.Committing);

        // A commit that held only part of a collection would, after a power cut, leave one more group in use.
        Outcome outcome = collector.AwaitsSeal ? log.Seal() : Outcome.Done;
        if (outcome == Outcome.Done || _intent == Intent.Rescue)
        {
            tables.FreeEmptyGroups(log.Group);
            tables.Time.Store(roster.PresentMembers);
            outcome = Store();
        }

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
            outcome = Commit();
        }

        if (outcome == Outcome.Done)
        {
            tables.Invariant.That(log.IsEmpty && !CarriesHostChange, Rule.FlushesLeaveNothingGathered);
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
        Move(GateState.Open, collector.IsActive ? GateState.Collecting : GateState.Closed);
        return outcome;
    }

    /// <summary>Stores a new array's first journal, one segment for each slice of the image.</summary>
    public Outcome CommitFormat()
    {
        tables.Image.IsTracking = true;
        Move(GateState.Unsettled, GateState.Committing);
        Outcome outcome = Outcome.Done;
        for (int slice = 0; slice < tables.Shape.SliceCount && outcome == Outcome.Done; slice++)
        {
            journal.CloseHead();
            outcome = Store();
        }

        Move(GateState.Committing, GateState.Closed);
        return outcome;
    }

    // The first commit after a mount only repeats what the mount found. It frees nothing, since until it is on the chips
    // a later mount may find the state before.
    private Outcome Settle()
    {
        Move(GateState.Unsettled, GateState.Committing);
        Outcome outcome = Store();
        Move(GateState.Committing, outcome == Outcome.Done ? GateState.Open : GateState.Unsettled);
        return outcome;
    }

    private Outcome Admit(Outcome outcome)
    {
        _hasTrimmed |= outcome == Outcome.Done && _intent == Intent.Trim;
        return outcome;
    }

    private Outcome Store()
    {
        Outcome outcome = journal.Commit(evenIfUnwritable: _intent == Intent.Rescue);
        if (outcome == Outcome.Done)
        {
            _hasTrimmed = false;
            _committedHostBands = log.HostBands;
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
