using XorPod.Core.Health;
using XorPod.Core.Store.Data;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>
/// Reads every copy of the journal, and every header and slot of every group. It only marks what it finds; mending
/// comes before scrubbing, so each find is mended before the scrub goes on.
/// </summary>
internal sealed class Scrubber(
    Enclosure enclosure, ArrayTables tables, Roster roster, ChipHealth health, Journal journal, SegmentWriter segments,
    SlotReader reader, Committer committer, Collector collector, Losses losses)
{
    /// <summary>A scheduled scrub rests this many times as long as it works.</summary>
    private const int RestPerWork = 9;
    private const int JournalFirst = -1;

    private readonly Settings _settings = tables.Settings;
    private readonly GroupTable _groups = tables.Groups;
    private readonly byte[] _slot = new byte[Slot.SizeBytes];
    private long _restUntilMicroseconds;

    /// <summary>The band within the group, or the segment within the journal.</summary>
    private int _part;

    public int Work
    {
        get
        {
            int work = Mode == ScrubMode.Off ? 0 : 1;
            for (int group = Numbers.Max(0, _settings[Setting.ScrubGroup]); work > 0 && group < _groups.Entries; group++)
            {
                work += _groups.IdOf(group) == GroupTable.Unused ? 0 : 1;
            }

            return work;
        }
    }

    public bool IsDue => Mode switch
    {
        ScrubMode.Off => _settings[Setting.ScrubHours] > 0 && !tables.Time.IsWithinHours(_settings[Setting.LastScrubSeconds], _settings[Setting.ScrubHours]),
        ScrubMode.Throttled => enclosure.Clock.NowMicroseconds >= _restUntilMicroseconds,
        _ => true,
    };

    private ScrubMode Mode => (ScrubMode)_settings[Setting.ScrubMode];

    public Outcome Request()
    {
        Outcome outcome = collector.AwaitTurn();
        return outcome == Outcome.Done ? Start(ScrubMode.FullSpeed) : outcome;
    }

    public void Step()
    {
        long start = enclosure.Clock.NowMicroseconds;
        int group = _settings[Setting.ScrubGroup];
        if (Mode == ScrubMode.Off)
        {
            Start(ScrubMode.Throttled);
        }
        else if (group >= _groups.Entries)
        {
            Finish();
        }
        else if (group < 0 ? _part < journal.Segments.Length : _part < tables.Geometry.Bands && _groups.IdOf(group) != GroupTable.Unused)
        {
            Check(group, _part++);
        }
        else
        {
            GoOnFrom(Numbers.Max(group + 1, 0));
        }

        long now = enclosure.Clock.NowMicroseconds;
        _restUntilMicroseconds = now + (RestPerWork * (now - start));
    }

    private Outcome Start(ScrubMode mode)
    {
        _settings[Setting.ScrubMode] = (int)mode;
        _settings[Setting.ScrubGroup] = JournalFirst;
        _settings[Setting.ScrubRepairedBlocks] = 0;
        _part = 0;
        return committer.Commit();
    }

    private void GoOnFrom(int group)
    {
        while (group < _groups.Entries && _groups.IdOf(group) == GroupTable.Unused)
        {
            group++;
        }

        _settings[Setting.ScrubGroup] = group;
        _part = 0;
        tables.HasNews = true;
    }

    private void Finish()
    {
        losses.Count();
        _settings[Setting.ScrubMode] = (int)ScrubMode.Off;
        _settings[Setting.LastScrubSeconds] = Numbers.Max(1, tables.Time.Seconds);
        tables.Events.Add(EventKind.ScrubFinished, EventLog.NoSocket, _settings[Setting.ScrubRepairedBlocks], losses.LostBlocks);
        committer.Commit();
    }

    private void Check(int group, int part)
    {
        if (group < 0)
        {
            CheckSegment(journal.Segments[part]);
            return;
        }

        Form form = _groups.FormOf(group);
        int fill = _groups.FillOf(group, part);
        for (int device = 0; part == 0 && device < tables.Geometry.Devices; device++)
        {
            if (roster.SocketAt(_groups.PlaceOf(group, device)) is { } socket)
            {
                reader.CheckHeader(group, device, socket);
            }
        }

        for (int cell = 0; cell < form.FirstData.Length; cell++)
        {
            if (form.FirstData[cell] < fill)
            {
                reader.ReadDirectly(group, (part * form.FirstData.Length) + cell, _slot);
            }
        }
    }

    private void CheckSegment(Segment segment)
    {
        for (int index = 0; index < segment.Copies.Length; index++)
        {
            int copy = segment.Copies[index];
            if (Place.IsWhole(copy) && roster.SocketAt(copy) is { } socket && !segments.IsIntact(segment, copy, socket) && enclosure.Bank.Confirm(socket))
            {
                health.CountReadErrors(Place.Chip(copy), 1);
                _settings[Setting.ScrubRepairedBlocks]++;
                segment.Copies[index] = Place.WithGap(copy);
                journal.CloseHead();
                journal.Review();
            }
        }
    }
}
