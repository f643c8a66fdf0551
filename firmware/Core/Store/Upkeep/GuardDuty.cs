using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Members;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Posts the guards on a chip that was away when the array left format version 1.</summary>
internal sealed class GuardDuty(Guards guards, Gate gate) : Chore
{
    // The first commit posts them for the chips that were there at the mount. Until then a version 1 array is left as it is.
    public override bool IsDue => gate.State != GateState.Unsettled && guards.AreDue;

    public override StepResult Step()
    {
        if (guards.AreDue)
        {
            guards.Post();
        }

        return ResultOf(gate.Commit());
    }
}
