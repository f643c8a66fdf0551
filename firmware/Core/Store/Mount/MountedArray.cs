using XorPod.Core.Health;
using XorPod.Core.Platform;
using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Condition;
using XorPod.Core.Store.Data;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;
using XorPod.Core.Store.Upkeep;

namespace XorPod.Core.Store.Mount;

/// <summary>
/// Builds the parts that serve one array, lowest first, and offers what a host can ask of them. All of the array's memory is
/// allocated here.
/// </summary>
internal sealed partial class MountedArray
{
    /// <summary>For reading. A change that does not pass the gate breaks an invariant.</summary>
    public readonly ArrayTables Tables;

    // Each of these takes a kind of request from the pod. The parts that they work on are private.
    public readonly Volume Volume;
    public readonly BlockStamps Stamps;
    public readonly Flusher Flusher;
    public readonly Scheduler Upkeep;
    public readonly ToleranceSwitch Switch;
    public readonly PolicyWatch Policy;
    public readonly Membership Membership;
    public readonly EvictionCancel EvictionCancel;
    public readonly ExtentLender Lender;

    private readonly Enclosure _enclosure;
    private readonly Roster _roster;
    private readonly ChipHealth _health;
    private readonly Placer _placer;
    private readonly Journal _journal;
    private readonly SlotReader _reader;
    private readonly ArrayCondition _condition;
    private readonly Gate _gate;
    private readonly Probation _probation;
    private readonly SecondLook _secondLook;
    private readonly Recruiter _recruiter;
    private readonly Replacement _replacement;
    private readonly Lifeline _lifeline;
    private readonly Scrubber _scrubber;
    private readonly StatusReport _status;
    private readonly SocketReport _sockets;

    public MountedArray(Enclosure enclosure, ArrayTables tables, Roster roster)
    {
        SocketBank bank = enclosure.Bank;
        IClock clock = enclosure.Clock;
        _enclosure = enclosure;
        Tables = tables;
        tables.Calendar.Start(enclosure.WallClock);

        _roster = roster;
        var health = _health = new ChipHealth(bank, tables);
        var triggers = new Triggers(tables, roster, health);
        var placer = _placer = new Placer(bank, tables, roster);
        var provisioner = new Provisioner(enclosure, tables, roster, health);
        var trials = new ExtentTrials(enclosure, tables, roster, health);
        var segments = new SegmentWriter(enclosure, tables, roster, health);
        var room = new JournalRoom(tables, roster, placer, trials);
        var journal = _journal = new Journal(enclosure, tables, placer, provisioner, segments, room);

        var reader = _reader = new SlotReader(enclosure, tables, roster, health);
        var bands = new BandWriter(enclosure, tables, roster, health, reader);
        var log = new Log(bank, tables, placer, new GroupOpener(tables, placer, provisioner, journal), bands);
        var losses = new Losses(bank, tables, roster, log, reader);
        var condition = _condition = new ArrayCondition(bank, tables, roster, placer, journal, losses);
        var collector = new Collector(bank, tables, log, reader, new VictimPicker(tables, roster, log), condition);
        var guards = new Guards(bank, tables, roster, provisioner);
        var gate = _gate = new Gate(tables, roster, placer, guards, journal, log, collector);

        var rewrite = new Rewrite(enclosure, tables, roster, health, provisioner, log, reader);
        var mender = new Mender(tables, roster, health, bands, gate, condition, rewrite);
        var membership = Membership = new Membership(bank, tables, roster, health, placer, condition, gate);
        Flusher = new Flusher(clock, gate, mender);
        Switch = new ToleranceSwitch(enclosure, tables, triggers, log, condition, gate, rewrite);
        Policy = new PolicyWatch(bank, tables, health, triggers, gate, Switch);
        _probation = new Probation(clock, tables, roster, trials, condition, gate, membership);
        _secondLook = new SecondLook(clock, tables.Groups);
        _scrubber = new Scrubber(clock, tables, journal, reader, condition, gate);
        _recruiter = new Recruiter(enclosure, tables, roster, condition, gate, membership);
        _replacement = new Replacement(tables, roster, placer, condition, gate, membership, _recruiter);
        EvictionCancel = new EvictionCancel(tables, roster, condition, gate);
        _lifeline = new Lifeline(tables, roster, trials, gate, membership, _recruiter);

        // Most urgent first: record what has happened, restore lost protection, raise the tolerance, and last look for damage.
        // Trials come early, since the work after them may fail for as long as it lacks what they could bring back.
        Chore[] chores =
        [
            new GuardDuty(guards, gate),
            membership,
            _probation,
            Flusher,
            new NewsCommit(tables, gate),
            new StrangerNote(bank, tables, journal, gate),
            _secondLook,
            mender,
            new Evacuation(condition, gate, rewrite),
            new JournalRenewal(clock, tables.Groups, journal, gate),
            new RebuildEnd(tables, placer, condition, gate, mender),
            EvictionCancel,
            Policy,
            new Migration(tables, log, reader, condition, gate, rewrite),
            new Puncturer(tables, placer, log, reader, condition, gate, rewrite),
            Switch,
            _scrubber,
        ];
        Upkeep = new Scheduler(clock, tables.Groups, placer, health, condition, gate, chores);

        Volume = new Volume(bank, tables, log, reader, condition, gate);
        Stamps = new BlockStamps(tables, log, gate);
        Lender = new ExtentLender(tables, roster, health, provisioner, gate);
        _status = new StatusReport(tables, roster, placer, condition, gate, membership, mender);
        _sockets = new SocketReport(enclosure, tables, roster, health, condition);
    }

    public bool IsWritable => _placer.IsWritable;

    public bool HasUnflushedWrites => _gate.HasUnflushedWrites;

    /// <summary>Why nothing may be written although the chips could take it; otherwise Done.</summary>
    public Outcome Refusal
    {
        get => _gate.Refusal;
        set => _gate.Refusal = value;
    }

    public bool IsWhole() => _condition.IsWhole();

    /// <returns>False if it must be told again after the next commit.</returns>
    public bool NoteOutage(int chipsBack, long seconds) => Tables.Service.NoteOutage(chipsBack + _placer.MissingMembers, seconds);

    public Outcome CommitFormat() => _gate.CommitFormat();

    /// <summary>Takes up the chips and the journal that a mount has found.</summary>
    /// <returns>False if so many members are absent that a newer journal could lie on them alone.</returns>
    public bool Resume(JournalReader found)
    {
        // Another history's chips are left out altogether, unless this one cannot be read without them.
        MatchChips(evenIfSetAside: false);
        if (_placer.JournalCouldHide || !IsWhole())
        {
            MatchChips(evenIfSetAside: true);
        }

        found.Restore(_journal, Tables.Extents, Tables.Geometry);
        _condition.NoteChipsChanged();
        return !_placer.JournalCouldHide;
    }

    public void NoticeChips()
    {
        MatchChips(evenIfSetAside: false);
        StayAboveChips(evenIfSetAside: false);
        _condition.NoteChipsChanged();
    }

    /// <summary>Has new segments numbered above everything on the chips, so that each chip's newest writing can be told.</summary>
    public void StayAboveChips(bool evenIfSetAside)
    {
        foreach (Socket socket in _enclosure.Bank.Sockets)
        {
            if (socket.Label.ArrayId == Tables.ArrayId && (evenIfSetAside || !socket.IsSetAside))
            {
                _journal.StayAbove(socket.Label.Stamp);
            }
        }
    }

    /// <summary>Records the host's choice of this history. The first commit does that, on this side's own chips alone.</summary>
    /// <param name="socket">The chip that the host named.</param>
    /// <param name="outranked">Other arrays, each followed by the rank to take over it.</param>
    public Outcome Resolve(int socket, int[] outranked)
    {
        Tables.Events.Add(EventKind.Resolved, socket);
        Outcome outcome = _gate.Begin(Intent.Resolve);
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        for (int word = 0; word < outranked.Length; word += 2)
        {
            Tables.Strangers.Add(outranked[word], outranked[word + 1]);
        }

        // Even with nothing to add, a second commit shows that the first was acknowledged.
        return _gate.End(_gate.Commit());
    }

    public Outcome Scrub()
    {
        _probation.Hurry();
        _secondLook.Take();
        return _scrubber.Request();
    }

    public Outcome StopScrub(bool forGood) => _scrubber.Stop(forGood);

    public Outcome Rename(string name)
    {
        Outcome outcome = _gate.Begin(Intent.Housekeeping);
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        StoredName.Write(Tables.Image, name);
        Tables.Events.Add(EventKind.Renamed);
        return _gate.End(_gate.Commit());
    }

    /// <summary>
    /// Makes the first commit now if the mount found cause to doubt that one works, or that the last is on enough chips.
    /// A commit that fails cannot record that, so only another try can tell status.
    /// </summary>
    public void SettleDoubt()
    {
        // An array in format version 1 is left as it is, unless a first commit has been tried and has left its guards.
        bool hasDoubt = _journal.EndsInDoubt || Tables.Settings[Setting.LastWriteFailed] != 0;
        bool mayCommit = !_journal.IsFirstVersion;
        foreach (Socket socket in _enclosure.Bank.Sockets)
        {
            hasDoubt |= socket.Chip != Socket.NoChip && _roster.IsWritableMember(socket.Chip) && _health.IsPastItsBest(socket);
            mayCommit |= socket.Chip != Socket.NoChip && socket.Label.Guards > 0;
        }

        if (hasDoubt && mayCommit && _gate is { State: GateState.Unsettled, WritesFail: false }
            && _gate.Begin(Intent.Housekeeping) == Outcome.Done)
        {
            _gate.End(Outcome.Done);
        }
    }

    public Outcome Log(EventKind kind, int value, int detail)
    {
        bool isKind = (int)kind is > 0 and <= EventLog.MaxKind && kind != Calendar.Mark;
        Outcome outcome = isKind ? _gate.Begin(Intent.Housekeeping) : Outcome.Invalid;
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        Tables.Events.Add(kind, EventLog.NoSocket, value, detail);
        return _gate.End(_gate.Commit());
    }

    public bool IsLost(int block)
    {
        _condition.Refresh(Depth.Groups);
        return _condition.IsLost(block);
    }

    public PodStatus Status()
    {
        _health.CountDeferred();
        _condition.Refresh(Depth.Blocks);
        var status = new PodStatus
        {
            SizeBlocks = Volume.SizeBlocks,
            UsedBlocks = Volume.UsedBlocks,
            MayBeStale = Absentees.MayBeNewer(_enclosure.Bank, Tables, _roster),
            Service = ServicePast.Describe(Tables, _placer.MissingMembers),
            FormatVersion = _journal.IsFirstVersion ? ExtentHeader.FirstVersion : ExtentHeader.FormatVersion,
            HeapBytes = HeapEstimate.Of(Tables.Geometry, Tables.Shape, Tables.Layout, _enclosure.Hardware, Tables.Former),
        };
        Switch.Describe(status);
        _scrubber.Describe(status);
        _status.Describe(status);
        return status;
    }

    public SocketStatus StatusOf(Socket socket) => _sockets.OfSocket(socket);

    /// <summary>A chip that turns up is checked against the groups, since it may be an old copy of itself.</summary>
    private void MatchChips(bool evenIfSetAside)
    {
        var isNew = new bool[Tables.Chips.Entries];
        for (Socket? socket = _roster.MatchNext(evenIfSetAside); socket != null; socket = _roster.MatchNext(evenIfSetAside))
        {
            isNew[socket.Chip] = true;
        }

        GroupTable groups = Tables.Groups;
        for (int group = 0; group < groups.Entries; group++)
        {
            for (int device = 0; device < Tables.Geometry.Devices && groups.IsUsed(group); device++)
            {
                int chip = Place.Chip(groups.PlaceOf(group, device));
                if (chip != Socket.NoChip && isNew[chip])
                {
                    _reader.CheckHeader(group, device);
                }
            }
        }
    }
}
