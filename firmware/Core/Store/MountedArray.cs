using XorPod.Core.Health;
using XorPod.Core.Store.Data;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Setup;
using XorPod.Core.Store.Tables;
using XorPod.Core.Store.Upkeep;

namespace XorPod.Core.Store;

/// <summary>Builds the parts that serve one array, lowest first. All of its memory is allocated here.</summary>
internal sealed class MountedArray
{
    public readonly ArrayTables Tables;
    public readonly Roster Roster;
    public readonly ChipHealth Health;
    public readonly Triggers Triggers;
    public readonly Placer Placer;
    public readonly Labeller Labeller;
    public readonly Provisioner Provisioner;
    public readonly Journal Journal;
    public readonly Committer Committer;
    public readonly Losses Losses;
    public readonly Collector Collector;
    public readonly Assessment Assessment;
    public readonly Rewrite Rewrite;
    public readonly Mender Mender;
    public readonly Puncturer Puncturer;
    public readonly ToleranceSwitch Switch;
    public readonly Scrubber Scrubber;
    public readonly Membership Membership;
    public readonly Probation Probation;
    public readonly Replacement Replacement;
    public readonly Volume Volume;
    public readonly Scheduler Upkeep;
    public readonly StatusReport Report;

    private readonly SocketBank _bank;
    private readonly SlotReader _reader;

    public MountedArray(Enclosure enclosure, ArrayTables tables)
    {
        _bank = enclosure.Bank;
        Tables = tables;
        Roster = new Roster(_bank, tables);
        Health = new ChipHealth(_bank, tables);
        Triggers = new Triggers(tables, Roster, Health);
        Placer = new Placer(_bank, tables, Roster);
        Labeller = new Labeller(enclosure, tables, Roster);
        Provisioner = new Provisioner(enclosure, tables, Roster, Health);
        var segments = new SegmentWriter(enclosure, tables, Roster, Health);
        Journal = new Journal(enclosure, tables, Placer, Provisioner, segments);

        _reader = new SlotReader(enclosure, tables, Roster, Health);
        var bands = new BandWriter(enclosure, tables, Roster, Health, _reader);
        var log = new Log(_bank, tables, Placer, new GroupOpener(tables, Placer, Provisioner, Journal), bands);
        Committer = new Committer(tables, Roster, Placer, Journal, log);

        Losses = new Losses(_bank, tables, Roster, log, _reader);
        Collector = new Collector(enclosure, tables, log, _reader, Committer, new VictimPicker(tables, Roster, log), Losses);
        Assessment = new Assessment(_bank, tables, Roster, Placer, Losses);
        Rewrite = new Rewrite(enclosure, tables, Roster, Health, Provisioner, Journal, log, _reader);
        Mender = new Mender(tables, Roster, Health, bands, Committer, Assessment, Losses, Rewrite);
        Puncturer = new Puncturer(tables, Placer, log, _reader, Collector, Losses, Rewrite);
        Switch = new ToleranceSwitch(enclosure, tables, Placer, Health, Triggers, log, Committer, Collector, Assessment, Rewrite);
        Scrubber = new Scrubber(enclosure, tables, Roster, Health, Journal, segments, _reader, Committer, Collector, Losses);
        Membership = new Membership(_bank, tables, Roster, Health, Placer, Journal, Committer);
        Probation = new Probation(enclosure.Clock, tables, Roster, Placer, Provisioner, Membership);
        Replacement = new Replacement(enclosure, tables, Roster, Placer, Journal, Labeller, Committer, Collector, Membership, Assessment, Losses);
        Volume = new Volume(enclosure, tables, Journal, log, _reader, Committer, Collector, Losses, Mender);
        Upkeep = new Scheduler(enclosure, this);
        Report = new StatusReport(enclosure, this);
    }

    public SlotReader Reader => _reader;

    public void NoticeChips()
    {
        _bank.Changed = false;
        MatchChips();
        Tables.Groups.ForgetConditions();
        Review();
    }

    /// <summary>Works out what the chips that are present can recover, before a collection picks a group that they cannot.</summary>
    public void Review()
    {
        Journal.Review();
        if (Roster.LacksChipInUse)
        {
            Assessment.Update();
        }
    }

    /// <summary>A chip that turns up is checked against the groups, since it may be an old copy of itself.</summary>
    public void MatchChips()
    {
        var isNew = new bool[Tables.Chips.Entries];
        for (Socket? socket; (socket = Roster.MatchNext()) != null;)
        {
            isNew[socket.Chip] = true;
        }

        for (int group = 0; group < Tables.Groups.Entries; group++)
        {
            for (int device = 0; device < Tables.Geometry.Devices && Tables.Groups.IdOf(group) != GroupTable.Unused; device++)
            {
                if (Roster.SocketAt(Tables.Groups.PlaceOf(group, device)) is { } socket && isNew[socket.Chip])
                {
                    _reader.CheckHeader(group, device, socket);
                }
            }
        }
    }

    public Outcome Log(EventKind kind, int value, int detail)
    {
        Outcome outcome = Collector.AwaitTurn();
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        Tables.Events.Add(kind, EventLog.NoSocket, value, detail);
        return Committer.Commit();
    }
}
