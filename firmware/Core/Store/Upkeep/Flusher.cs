using XorPod.Core.Platform;
using XorPod.Core.Store.Commit;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Flushes for the host, and by itself once writes have lain idle.</summary>
internal sealed class Flusher(IClock clock, Gate gate, Mender mender) : Chore
{
    private const long IdleMicroseconds = 5_000_000;

    private int _seenChanges;
    private long _changedMicroseconds;

    public override bool IsDue
    {
        get
        {
            // The clock is read here and not at each write, where it would add to the cost of every block.
            long now = clock.NowMicroseconds;
            if (_seenChanges != gate.HostChanges)
            {
                _seenChanges = gate.HostChanges;
                _changedMicroseconds = now;
            }

            return gate.HasUnflushedWrites && now - _changedMicroseconds >= IdleMicroseconds;
        }
    }

    public override StepResult Step()
    {
        // If this fails it waits as long again, and so leaves a turn to the chores that could make room for it.
        Outcome outcome = Flush();
        _changedMicroseconds = clock.NowMicroseconds;
        return ResultOf(outcome);
    }

    public Outcome Request()
    {
        if (!gate.HasUnflushedWrites && gate.State != GateState.Unsettled)
        {
            return Outcome.Done;
        }

        Outcome outcome = gate.Begin(Intent.Gather);
        if (outcome == Outcome.Done)
        {
            return gate.End(gate.HasUnflushedWrites ? Flush() : outcome);
        }

        // With nothing to store, opening the gate has pinned what the mount found. An array that takes no writes cannot be pinned.
        return gate.HasUnflushedWrites || outcome == Outcome.WriteFailed ? outcome : Outcome.Done;
    }

    private Outcome Flush()
    {
        Outcome outcome = gate.Flush();
        if (outcome == Outcome.Done)
        {
            mender.CloseFreshGaps();
        }

        return outcome;
    }
}
