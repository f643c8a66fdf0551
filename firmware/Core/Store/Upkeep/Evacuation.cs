using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Condition;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Moves what can still be read out of a group that cannot be mended.</summary>
internal sealed class Evacuation(ArrayCondition condition, Gate gate, Rewrite rewrite) : Chore
{
    public override bool IsDue => condition.GroupsDoomed > 0;

    public override StepResult Step()
    {
        // The new group may need the extents that a rewrite holds.
        rewrite.Drop();
        return ResultOf(gate.Evacuate(condition.NextDoomed));
    }
}
