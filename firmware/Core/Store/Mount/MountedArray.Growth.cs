using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Condition;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

// The array's part in a growth: as the one that is left behind, and as the one that takes its place.
internal sealed partial class MountedArray
{
    /// <summary>Plans a growth, of an array that has nothing else to see to. Writes nothing.</summary>
    public Outcome PlanGrowth(FormatPlan plan, Growth growth)
    {
        _condition.Refresh(Depth.Blocks);
        if (Refusal != Outcome.Done)
        {
            return Refusal;
        }

        if (Tables.Settings[Setting.GrowthGroups] != 0 || Switch.IsSwitching)
        {
            return Outcome.Reconfiguring;
        }

        bool lowers = plan.Tolerance < Tables.Target.Tolerance && plan.Tolerance < plan.Layout.HighTolerance;
        if (lowers && Switch.CheckPolicy() is not Outcome.Done and var refusal)
        {
            return refusal;
        }

        bool isWell = _placer.MissingMembers + _condition.Repairs == 0 && !_condition.IsDegraded && !_gate.WritesFail;
        return isWell ? new GrowthPlanner(_enclosure, Tables, _roster, _recruiter, Volume.UsedBlocks).Plan(plan, growth) : Outcome.Degraded;
    }

    public Outcome TryAdditions(Growth growth) => _recruiter.TryAdditions(growth.Plan.Members, growth.Geometry.ExtentsPerChip);

    /// <summary>Stores everything, and hands the tables to a growth. After Done this array must not be used again.</summary>
    public Outcome HandOver(Growth growth)
    {
        Outcome outcome = _gate.Begin(Intent.Gather);
        if (outcome == Outcome.Done)
        {
            outcome = _gate.End(_gate.Flush());
        }

        growth.Before = Tables;
        growth.LastSegment = _journal.Head;
        return outcome;
    }

    public Outcome CommitGrowth(Segment last, bool[] wasMember)
    {
        StayAboveChips(evenIfSetAside: false);
        Tables.Time.Store(_roster.PresentMembers);
        return _gate.CommitGrowth(last, wasMember);
    }
}
