using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Stores events, error counts and the power-on time when no other commit has.</summary>
internal sealed class NewsCommit(ArrayTables tables, Gate gate) : Chore
{
    public override bool IsDue => tables.Image.HasNews || tables.Time.IsDue;

    public override StepResult Step() => ResultOf(gate.Commit());
}
