using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Journaling;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Starts new segments until those that have lost a copy are out of the chain.</summary>
internal sealed class JournalRenewal(Journal journal, Gate gate) : Chore
{
    public override bool IsDue => journal.SegmentsToRenew > 0;

    public override StepResult Step()
    {
        journal.CloseHead();
        return ResultOf(gate.Commit());
    }
}
