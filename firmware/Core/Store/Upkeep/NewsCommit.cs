using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Stores events, error counts and the power-on time when no other commit has, and finds out when writes work again.</summary>
internal sealed class NewsCommit(ArrayTables tables, Gate gate) : Chore
{
    public override bool IsDue => tables.Image.HasNews || tables.Time.IsDue || gate.WritesFail;

    public override StepResult Step() => ResultOf(gate.Commit());
}
