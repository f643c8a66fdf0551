using XorPod.Core.Health;
using XorPod.Core.Store.Data;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Drives rewrites, and uses them to rebuild missing extents and to replace damaged ones.</summary>
internal sealed class Mender(
    ArrayTables tables, Roster roster, ChipHealth health, BandWriter writer, Committer committer, Assessment assessment, Losses losses, Rewrite rewrite)
{
    private const int AttemptsBeforeFlush = 3;

    private readonly GroupTable _groups = tables.Groups;
    private readonly Settings _settings = tables.Settings;
    private readonly int[] _suspectChips = new int[tables.Geometry.Devices];

    public bool RebuildHasEnded => _settings[Setting.IsRebuilding] != 0 && assessment.GroupsToMend == 0 && !rewrite.IsActive;

    public void BeginMostExposed()
    {
        if (assessment.GroupsToRebuild > 0 && _settings[Setting.IsRebuilding] == 0)
        {
            _settings[Setting.IsRebuilding] = 1;
            tables.Events.Add(EventKind.RebuildStarted, EventLog.NoSocket, assessment.GroupsToRebuild);
        }

        Begin(assessment.MostExposed);
    }

    public void EndRebuild(int missingMembers)
    {
        _settings[Setting.IsRebuilding] = 0;
        tables.Events.Add(EventKind.RebuildFinished, EventLog.NoSocket, missingMembers);
    }

    /// <returns>False if a write failed.</returns>
    public bool Step()
    {
        int group = rewrite.Group;
        for (int device = 0; device < _suspectChips.Length; device++)
        {
            _suspectChips[device] = _groups.IsSuspect(group, device) ? Place.Chip(_groups.PlaceOf(group, device)) : -1;
        }

        RewriteProgress progress = rewrite.Step();
        if (progress == RewriteProgress.Unrecoverable)
        {
            losses.NoteUnrecoverable(group);
        }

        if (progress != RewriteProgress.Working)
        {
            assessment.Invalidate();
        }

        if (progress == RewriteProgress.Finished)
        {
            CountRepairs();
            return committer.Commit() == Outcome.Done;
        }

        return progress != RewriteProgress.WriteFailed;
    }

    /// <summary>Mends, before a flush returns, what a failed program left with less than its full protection.</summary>
    public void CloseFreshGaps()
    {
        for (int group = 0; group < _groups.Entries && writer.LeftGapOnPresentChip; group++)
        {
            for (int attempt = 0; attempt < AttemptsBeforeFlush && HasGapOnPresentChip(group) && committer.Prepare() == Outcome.Done; attempt++)
            {
                Begin(group);
                while (rewrite.IsActive)
                {
                    Step();
                }
            }
        }

        writer.LeftGapOnPresentChip = false;
    }

    private void Begin(int group)
    {
        rewrite.Drop();
        if (assessment.PlanMending(group, rewrite.Chips))
        {
            rewrite.Begin(group, _groups.FormOf(group));
        }
        else
        {
            assessment.Invalidate();
        }
    }

    private bool HasGapOnPresentChip(int group)
    {
        bool hasGap = false;
        for (int device = 0; device < _suspectChips.Length; device++)
        {
            int place = _groups.PlaceOf(group, device);
            hasGap |= Place.HasGap(place) && roster.SocketAt(place) != null;
        }

        return hasGap && _groups.IdOf(group) != GroupTable.Unused && _groups.ConditionOf(group) == GroupCondition.Recoverable;
    }

    private void CountRepairs()
    {
        for (int device = 0; device < _suspectChips.Length; device++)
        {
            int chip = _suspectChips[device];
            if (chip < 0 || !rewrite.Wrote(device))
            {
                continue;
            }

            // The first bad slot, or the bad header, was charged when it was found.
            int repaired = Numbers.Max(rewrite.BadSlots[device], 1);
            health.CountReadErrors(chip, repaired - 1);
            tables.Events.Add(EventKind.ExtentRepaired, tables.Chips.Get(chip, ChipField.Socket), repaired);
            if (_settings[Setting.ScrubMode] != (int)ScrubMode.Off)
            {
                _settings[Setting.ScrubRepairedBlocks] += repaired;
            }
        }
    }
}
