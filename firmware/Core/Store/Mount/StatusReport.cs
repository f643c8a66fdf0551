using XorPod.Core.Store.Condition;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;
using XorPod.Core.Store.Upkeep;

namespace XorPod.Core.Store.Mount;

/// <summary>Fills in the part of the status that is no chore's own, and judges the array's state.</summary>
internal sealed class StatusReport(
    ArrayTables tables, Roster roster, Placer placer, ArrayCondition condition, Membership membership, Mender mender)
{
    /// <summary>Comes last, since the state depends on the work that the chores have reported.</summary>
    public void Describe(PodStatus status, Outcome refusal)
    {
        Geometry geometry = tables.Geometry;
        status.Obstacle = refusal == Outcome.Done && !placer.IsWritable ? Outcome.TooFewChips : refusal;
        bool isWritable = status.Obstacle == Outcome.Done;
        status.RebuildWork = isWritable ? condition.Repairs + (membership.IsDue || mender.IsWindingUp ? 1 : 0) : 0;
        status.State = StateOf(status);
        status.MayBeStale = tables.Settings[Setting.HasUnknownRivals] != 0 || Absentees.CouldStandAlone(tables, roster);
        status.ArrayId = tables.ArrayId;
        status.SafeFailures = condition.SafeFailures;
        status.CapacityBlocks = tables.Target.CapacityBlocks;
        status.LowToleranceCapacityBlocks = tables.Low.CapacityBlocks;
        status.HighToleranceCapacityBlocks = tables.High.CapacityBlocks;
        status.LostBlocks = condition.LostBlocks;
        status.UnavailableBlocks = condition.UnavailableBlocks;
        status.Members = geometry.Members;
        status.MissingMembers = placer.MissingMembers;
        status.PlacementRows = geometry.PlacementRows;
        status.SpareSpaceChips = geometry.SpareSpaceChips;
        status.BankSize = geometry.BankSize;
        status.Groups = tables.Groups.InUse;
        status.PowerOnSeconds = tables.Time.Seconds;
        status.ChipSeconds = tables.Time.ChipSeconds(roster.PresentMembers);
        status.ChipFailures = tables.Settings[Setting.ChipFailures];
        status.NextEvent = tables.Events.Next;
        status.OldestEvent = tables.Events.Oldest;
    }

    private PodState StateOf(PodStatus status)
    {
        if (status.Obstacle != Outcome.Done || condition.LostBlocks > 0)
        {
            return PodState.Lost;
        }

        bool lacksMember = !placer.SpareSpaceCoversMissing;
        if ((condition.GroupsExposed > 0 || lacksMember) && membership.FindSpare() < 0)
        {
            return PodState.Degraded;
        }

        if (condition.Repairs > 0 || (status.RebuildWork > 0 && lacksMember))
        {
            return PodState.Rebuilding;
        }

        if (condition.GroupsExposed > 0)
        {
            return PodState.Degraded;
        }

        return status.SwitchWork > 0 ? PodState.Reconfiguring : PodState.Healthy;
    }
}
