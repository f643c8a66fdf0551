using System.Collections.Immutable;

namespace XorPod.Torture.Histories;

/// <summary>The volume after one change by the host, and all the states whose changes it holds. The firmware knows nothing of it.</summary>
/// <param name="blocks">The version of each block.</param>
/// <param name="past">The earlier states, and those that a resolve overruled.</param>
/// <param name="lastAcknowledged">For a change that a power cut interrupted, the state before it.</param>
internal sealed class HostState(int[] blocks, ImmutableHashSet<HostState> past, HostState? lastAcknowledged = null)
{
    public IReadOnlyList<int> Blocks => blocks;

    public ImmutableHashSet<HostState> Past => past;

    /// <summary>What a chip in this state obliges the array to hold.</summary>
    public HostState Promised => lastAcknowledged ?? this;

    /// <summary>The states that a resolve may have overruled, where it is not known how much a chip showed.</summary>
    private ImmutableHashSet<HostState> Perhaps { get; init; } = [];

    public bool Holds(HostState other) => other == this || past.Contains(other);

    public bool MayHold(HostState other) => Holds(other) || Perhaps.Contains(other);

    public HostState With(IEnumerable<(int Block, int Version)> changes, bool wasAcknowledged)
    {
        int[] changed = [.. blocks];
        foreach ((int block, int version) in changes)
        {
            changed[block] = version;
        }

        return new HostState(changed, past.Add(this), wasAcknowledged ? null : Promised) { Perhaps = Perhaps };
    }

    public HostState Overruling(IEnumerable<HostState> certainly, IEnumerable<HostState> perhaps) =>
        new(blocks, past.Add(this).Union(WithPast(certainly)))
        {
            Perhaps = Perhaps.Union(WithPast(perhaps)).Union(perhaps.SelectMany(state => state.Perhaps)),
        };

    private static IEnumerable<HostState> WithPast(IEnumerable<HostState> states) => states.SelectMany(state => state.Past.Add(state));
}
