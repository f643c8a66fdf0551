using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Condition;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;
using XorPod.Core.Store.Upkeep;

namespace XorPod.Core.Store.Mount;

/// <summary>Fills in the part of the status that is no chore's own, and judges the array's state.</summary>
internal sealed class StatusReport(
    ArrayTables tables, Roster roster, Placer placer, ArrayCondition condition, Gate gate, Membership membership, Mender mender)
{
    /// <summary>Comes last, since the state depends on the work that the chores have reported.</summary>
    public void Describe(PodStatus status)
    {
        Geometry geometry = tables.Geometry;
        bool canWork = gate.Refusal == Outcome.Done && placer.CanRepair;
        status.Obstacle = FindObstacle();
        status.SafeFailures = condition.SafeFailures;
        status.RebuildWork = canWork ? condition.Repairs + (membership.IsDue || mender.IsWindingUp ? 1 : 0) : 0;
        status.GrowthGroups = tables.Settings[Setting.GrowthGroups];
        status.GrowthWork = status.GrowthGroups == 0 ? 0 : Numbers.Max(1, tables.Groups.FormerInUse);
        status.GrowthIsStopped = tables.Groups.FormerInUse > 0 && (condition.GroupsToMove == 0 || status.Obstacle != Outcome.Done);
        status.State = canWork && condition.LostBlocks == 0 ? StateOf(status) : PodState.Lost;
        if (gate.Refusal == Outcome.ReadOnly && placer.CanRepair && condition.LostBlocks == 0)
        {
            // Nothing is lost, but healthy would promise that a write works.
            status.State = PodState.Degraded;
        }

        status.Name = StoredName.Read(tables.Image) is { Length: > 0 } name ? name : null;
        membership.Describe(status);
        status.ArrayId = tables.ArrayId;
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
        status.LongPowerOnSeconds = tables.Time.Seconds;
        status.ChipSeconds = tables.Time.ChipSeconds(roster.PresentMembers);
        status.NextEvent = tables.Events.Next;
        status.OldestEvent = tables.Events.Oldest;
    }

    private Outcome FindObstacle() =>
        gate.Refusal != Outcome.Done ? gate.Refusal
        : !placer.CanRepair ? Outcome.TooFewChips
        : !placer.IsWritable ? Outcome.WriteFailed
        : placer.IsWornOut() ? Outcome.WornOut
        : gate.LacksGroup() ? Outcome.Full
        : gate.WritesFail ? Outcome.WriteFailed
        : Outcome.Done;

    private PodState StateOf(PodStatus status)
    {
        bool lacksMember = !placer.SpareSpaceCoversMissing;
        if ((condition.GroupsExposed > 0 || lacksMember) && membership.FindSpare() < 0)
        {
            return PodState.Degraded;
        }

        if (condition.Repairs > 0 || (status.RebuildWork > 0 && lacksMember))
        {
            return PodState.Rebuilding;
        }

        if (condition.GroupsExposed > 0 || status.Obstacle != Outcome.Done || status.SafeFailures < status.Tolerance)
        {
            return PodState.Degraded;
        }

        return status.SwitchWork + status.GrowthWork > 0 ? PodState.Reconfiguring : PodState.Healthy;
    }
}
