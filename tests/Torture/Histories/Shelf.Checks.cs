using XorPod.Core;

namespace XorPod.Torture.Histories;

// Keeps the record, and holds what the firmware serves and writes against it.
internal sealed partial class Shelf
{
    /// <summary>With every chip present, each line of acknowledged changes must be there in full, to be served or copied out.</summary>
    public void RequireNothingDestroyed()
    {
        HostState[] newest = [.. _acknowledged.Where(state => !_acknowledged.Any(other => other != state && other.Holds(state)))];
        PodSide[] sides = Pod.Sides();
        List<HostState> found = [.. sides.Where(side => side.IsWhole || ((_wasRescued || _wroteWhileLost) && side.SizeBlocks > 0))
            .Select(side => ReadSide(side.Sockets[0], mustBeWhole: side.IsWhole))];
        if (sides.Length == 0)
        {
            BrokenPromiseException.Unless(Served is not null, $"With all chips present, the mount answered {Pod.Status().Obstacle}.");
            Compare(Served!, block => Pod.Read(block, _block, 0), mustBeWhole: !_wasRescued);
            found.Add(Served!);
        }

        BrokenPromiseException.Unless(
            newest.All(state => found.Any(side => side.MayHold(state))),
                "An acknowledged write is on no whole side, with all chips present.");
    }

    private void Acknowledge(HostState state)
    {
        Served = state;
        _acknowledged = _acknowledged.Add(state);
        _stateOfChange = _stateOfChange.SetItem(MountedChange(), state);
    }

    private (int, int) MountedChange()
    {
        Core.Store.Tables.HostChange last = Pod.Keeper.Array!.Tables.Lineage.Last;
        return (last.Session, last.Count);
    }

    private long OperationsOf(int socket) => Enclosure.ChipIn(socket) is { } chip ? chip.Counters.Programs + chip.Counters.Erases : 0;

    private void NoteWrittenChips(HostState[]? mayBe = null)
    {
        foreach (int socket in Sockets.Where(socket => OperationsOf(socket) != _operations[socket]))
        {
            _operations[socket] = OperationsOf(socket);
            BrokenPromiseException.Unless(!_strangers.Contains(socket), $"Another array's chip in socket {socket} was written.");
            BrokenPromiseException.Unless(Served is not null, $"Socket {socket} was written while nothing of the array was served.");
            BrokenPromiseException.Unless(
                IsCertainlyHeld(socket, Served!), $"Socket {socket} was written, though it held a change that the served state lacks.");
            _states[socket] = mayBe is null && HasNewestSegment(socket)
                ? [Served!]
                : [.. _states[socket].Union(mayBe ?? [Served!])];
        }
    }

    private bool HasNewestSegment(int socket) => Pod.Mounted is { } array
        && array.Journal.Segments.MaxBy(segment => segment.Number)!.Copies.Any(copy => array.Roster.SocketAt(copy)?.Number == socket);

    // It is enough that the least of what the chip may show is held.
    private bool IsCertainlyHeld(int socket, HostState state) =>
        _states[socket].IsEmpty || _states[socket].Any(own => state.MayHold(own.Promised));

    // A commit that reached one copy is part of the segment, which the chips with the other copies have too.
    private bool SharesTornCommit(int socket) => PresentStates.Intersect(_interrupted).Any(torn => _states[socket].Contains(torn.Promised));

    // An unacknowledged commit may read at one mount and not at the next.
    private HostState AsMountedNow(HostState seen) =>
        _interrupted.Where(torn => torn.Promised == seen.Promised).Prepend(seen.Promised).Prepend(seen)
            .FirstOrDefault(state => Matches(state, block => Pod.Read(block, _block, 0)), seen);

    private void Look()
    {
        PodStatus status = Pod.Status();
        Trace.Line(Rig, $"  {status.State}, {status.Obstacle}, {status.SideCount} sides{(status.MayBeStale ? ", may be stale" : "")}");
        Trace.Histories(Rig);
        Served = null;
        HostState[] present = [.. PresentStates.Distinct()];

        // A twin's chips can stand in for the members that have a newer journal, and then its ancestry cannot be shown.
        bool canHideJournal = HasCopies && (_journalIsOnSomeChips || _hasLaterMembers);
        if (status.State == PodState.Conflict && status.ArrayId != 0 && !canHideJournal)
        {
            BrokenPromiseException.Unless(
                present.Any(one => present.Any(other => !one.Holds(other) && !other.Holds(one))), "There is a conflict with no fork.");
        }

        if (status.SizeBlocks == 0 || status.ArrayId != _arrayId)
        {
            return;
        }

        // Status may have made a commit, to settle a torn one.
        HostState served = Served = Identify(block => Pod.Read(block, _block, 0));
        NoteWrittenChips();
        Compare(served, block => Pod.Read(block, _block, 0), mustBeWhole: status.State == PodState.Healthy && !HasCopies);
        foreach (int socket in Present.Where(socket => !_states[socket].IsEmpty && Pod.Socket(socket).State != SocketState.Blank))
        {
            bool isSetAside = Pod.Socket(socket).State == SocketState.SetAside;
            BrokenPromiseException.Unless(
                isSetAside || IsCertainlyHeld(socket, served), $"Socket {socket} holds a change that is silently not served.");
            BrokenPromiseException.Unless(
                !isSetAside || !_states[socket].All(served.Holds) || SharesTornCommit(socket),
                $"Socket {socket} is set aside, and is merely stale.");
            BrokenPromiseException.Unless(
                HasCopies || !_states[socket].All(own => own.Promised.Past.Contains(served)),
                    $"Socket {socket} is newer than what is served.");
        }

        BrokenPromiseException.Unless(
            HasCopies || _wasRescued || _hasUndoneGrowth || status.MayBeStale || status.SideCount > 0
                || _acknowledged.All(served.MayHold),
            "Another state is newer, and status does not warn.");
    }

    /// <summary>The firmware's name for a state only picks the state. Its contents are compared all the same.</summary>
    private HostState Identify(Func<int, Outcome> read)
    {
        if (!_stateOfChange.TryGetValue(MountedChange(), out HostState? state))
        {
            state = _interrupted.LastOrDefault(one => PresentStates.Contains(one) && Matches(one, read));
            BrokenPromiseException.Unless(state is not null, "The served state is none that the host made.");
            _stateOfChange = _stateOfChange.SetItem(MountedChange(), state!);
        }

        return state!;
    }

    private HostState ReadSide(int socket, bool mustBeWhole)
    {
        Outcome Read(int block) => Pod.ReadSide(socket, block, _block, 0);

        Outcome first = Read(0);
        BrokenPromiseException.Unless(first is Outcome.Done or Outcome.DataLost, $"Reading the side of socket {socket} answered {first}.");
        HostState state = Identify(Read);
        Compare(state, Read, mustBeWhole);
        BrokenPromiseException.Unless(Sockets.All(one => OperationsOf(one) == _operations[one]), "Reading a side wrote to a chip.");
        return state;
    }

    private bool Matches(HostState state, Func<int, Outcome> read) => Enumerable.Range(0, Blocks)
        .All(block => read(block) != Outcome.Done || _block.AsSpan().SequenceEqual(VolumeModel.Contents(state.Blocks[block])));

    private void Compare(HostState state, Func<int, Outcome> read, bool mustBeWhole)
    {
        for (int block = 0; block < Blocks; block++)
        {
            Outcome outcome = read(block);
            BrokenPromiseException.Unless(
                outcome == Outcome.Done || (outcome == Outcome.DataLost && !mustBeWhole), $"Reading block {block} answered {outcome}.");
            BrokenPromiseException.Unless(
                outcome != Outcome.Done || _block.AsSpan().SequenceEqual(VolumeModel.Contents(state.Blocks[block])),
                $"Block {block} does not hold version {state.Blocks[block]}.");
        }
    }
}
