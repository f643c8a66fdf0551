using XorPod.Core.Store.Commit;

namespace XorPod.Core.Store.Upkeep;

/// <summary>One kind of background work. The <see cref="Scheduler"/> opens the gate for each step, and ends it.</summary>
internal abstract class Chore
{
    public virtual Intent Intent => Intent.Housekeeping;

    /// <summary>Asked after a refresh of the array's condition. Writes nothing.</summary>
    public abstract bool IsDue { get; }

    public abstract StepResult Step();

    protected static StepResult ResultOf(Outcome outcome) =>
        outcome is Outcome.Done or Outcome.Busy ? StepResult.Advanced : StepResult.Failed;
}
