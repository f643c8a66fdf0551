using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Picks the most urgent background work and does one step of it. With none due, it writes nothing.</summary>
internal sealed class Scheduler(Enclosure enclosure, MountedArray array)
{
    private const long IdleFlushMicroseconds = 5_000_000;
    private const long PauseMicroseconds = 10_000_000;
    private const int FailuresBeforePause = 16;

    private int _seenChanges;
    private long _changedMicroseconds;
    private int _failuresInARow;
    private long _pausedUntilMicroseconds;

    private enum Chore
    {
        None,
        Membership,
        Flush,
        Commit,
        Rewrite,
        Mend,
        Evacuate,
        RenewJournal,
        Trial,
        EndRebuild,
        StopAcceptingLoss,
        Policy,
        Puncture,
        EndSwitch,
        Scrub,
    }

    public bool Step()
    {
        if (array.Collector.IsActive)
        {
            array.Collector.Step();
            return true;
        }

        array.Health.CountDeferred();
        Chore chore = array.Placer.IsWritable && enclosure.Clock.NowMicroseconds >= _pausedUntilMicroseconds ? NextChore() : Chore.None;
        if (chore == Chore.None)
        {
            return false;
        }

        // Preparing may commit, which may free the very group that the chore was for.
        int generation = array.Tables.Groups.Generation;
        Outcome prepared = chore == Chore.Puncture ? array.Committer.PrepareToGather() : array.Committer.Prepare();
        bool succeeded = prepared == Outcome.Done && (generation != array.Tables.Groups.Generation || Do(chore));
        NoteResult(chore, succeeded);
        return true;
    }

    private Chore NextChore()
    {
        Assessment work = array.Assessment;
        Settings settings = array.Tables.Settings;
        work.Update();
        if (work.GroupsExposed > 0 && !array.Volume.HasUnflushedWrites)
        {
            array.Losses.Count();
            work.Update();
        }

        return array.Membership.HasNews ? Chore.Membership
            : WritesHaveLainIdle() ? Chore.Flush
            : array.Tables.HasNews || array.Tables.Time.IsDue ? Chore.Commit
            : array.Rewrite.IsActive && !(array.Rewrite.Punctures && work.GroupsToRebuild > 0) ? Chore.Rewrite
            : work.GroupsToMend > 0 ? Chore.Mend
            : work.GroupsDoomed > 0 ? Chore.Evacuate
            : array.Journal.SegmentsToRenew > 0 ? Chore.RenewJournal
            : array.Probation.IsDue ? Chore.Trial
            : array.Mender.RebuildHasEnded ? Chore.EndRebuild
            : settings[Setting.AcceptsLoss] != 0 ? Chore.StopAcceptingLoss
            : array.Switch.PolicyIsDue ? Chore.Policy
            : work.NextToPuncture != Assessment.None ? Chore.Puncture
            : array.Switch.IsSwitching && work.GroupsToPuncture == 0 ? Chore.EndSwitch
            : array.Scrubber.IsDue ? Chore.Scrub
            : Chore.None;
    }

    private bool Do(Chore chore)
    {
        switch (chore)
        {
            case Chore.Membership:
                return array.Membership.RecordNews() == Outcome.Done;
            case Chore.Flush:
                return array.Volume.Flush() == Outcome.Done;
            case Chore.Rewrite:
                return array.Mender.Step();
            case Chore.Mend:
                array.Mender.BeginMostExposed();
                return true;
            case Chore.Evacuate:
                array.Rewrite.Drop();
                return array.Collector.Evacuate(array.Assessment.NextDoomed) is Outcome.Done or Outcome.Busy;
            case Chore.Policy:
                return array.Switch.FollowPolicy();
            case Chore.Puncture:
                return array.Puncturer.Step(array.Assessment.NextToPuncture);
            case Chore.Scrub:
                array.Scrubber.Step();
                return true;
            case Chore.RenewJournal:
                array.Journal.CloseHead();
                break;
            case Chore.Trial:
                array.Probation.TryOneChip();
                break;
            case Chore.EndRebuild:
                array.Mender.EndRebuild(array.Placer.MissingMembers);
                break;
            case Chore.StopAcceptingLoss:
                array.Tables.Settings[Setting.AcceptsLoss] = 0;
                break;
            case Chore.EndSwitch:
                array.Switch.Finish();
                break;
        }

        return array.Committer.Commit() == Outcome.Done;
    }

    private bool WritesHaveLainIdle()
    {
        long now = enclosure.Clock.NowMicroseconds;
        if (_seenChanges != array.Volume.Changes)
        {
            _seenChanges = array.Volume.Changes;
            _changedMicroseconds = now;
        }

        return array.Volume.HasUnflushedWrites && now - _changedMicroseconds >= IdleFlushMicroseconds;
    }

    // Work that keeps failing would otherwise wear the chips at full speed.
    private void NoteResult(Chore chore, bool succeeded)
    {
        if (!succeeded && ++_failuresInARow >= FailuresBeforePause)
        {
            _failuresInARow = 0;
            _pausedUntilMicroseconds = enclosure.Clock.NowMicroseconds + PauseMicroseconds;
        }
        else if (succeeded && chore == Chore.Rewrite && !array.Rewrite.IsActive)
        {
            _failuresInARow = 0;
        }
    }
}
