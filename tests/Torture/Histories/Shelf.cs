using System.Collections.Immutable;
using XorPod.Core;
using XorPod.Simulator;

namespace XorPod.Torture.Histories;

/// <summary>
/// Chips that are powered in changing company, with a record of the state that each was last written in. Every chip keeps its
/// socket, and one that is away is dead there. After each boot the firmware's choice is held against that record.
/// </summary>
internal sealed partial class Shelf
{
    private const int MostBlocks = 24;

    private readonly byte[] _block = new byte[Pod.BlockBytes];
    private readonly int _arrayId;

    /// <summary>The states that each chip may show: one, or more after a power cut or where it got no copy of the journal.</summary>
    private readonly ImmutableList<HostState>[] _states;
    private readonly long[] _operations;
    private ImmutableDictionary<(int Session, int Count), HostState> _stateOfChange = [];
    private ImmutableList<HostState> _acknowledged = [];
    private ImmutableList<HostState> _interrupted = [];
    private ImmutableList<int> _strangers = [];
    private bool _journalIsOnSomeChips;
    private bool _hasLaterMembers;
    private int _mostMembers;
    private int _lastVersion = VolumeModel.Ones;

    /// <summary>Whether chips that could not stand alone were given blank ones until they could. The others cannot know of that.</summary>
    private bool _wasRescued;

    /// <summary>Whether the host has fallen back to the state before a growth, whose sets of chips the grown one cannot know.</summary>
    private bool _hasUndoneGrowth;

    /// <summary>Whether the host has written to chips that could not give all the data. Their side may never be whole.</summary>
    private bool _wroteWhileLost;

    public Shelf(Build build, long seed)
    {
        Rig = Rig.Formatted(build, seed);
        _arrayId = Rig.Pod.Status().ArrayId;
        _journalIsOnSomeChips = Rig.Pod.Mounted!.Tables.Geometry is var geometry && geometry.JournalCopies < geometry.Members;
        _states = [.. Sockets.Select(_ => ImmutableList<HostState>.Empty)];
        _operations = new long[_states.Length];
        Served = new HostState(new int[Math.Min(MostBlocks, Rig.Pod.SizeBlocks / 2)], []);
        Acknowledge(Served);
        Change([.. Enumerable.Range(0, Blocks / 2)]);
    }

    private Shelf(Shelf other, long seed)
    {
        Rig = new Rig(other.Enclosure.Fork(seed), new VolumeModel(0), mounts: false);
        (_arrayId, _states, _lastVersion, HasCopies) = (other._arrayId, [.. other._states], other._lastVersion, other.HasCopies);
        (_stateOfChange, _acknowledged, _interrupted) = (other._stateOfChange, other._acknowledged, other._interrupted);
        _operations = [.. Sockets.Select(OperationsOf)];
        (_wroteWhileLost, _hasLaterMembers) = (other._wroteWhileLost, other._hasLaterMembers);
        (_wasRescued, _journalIsOnSomeChips, _strangers) = (other._wasRescued, other._journalIsOnSomeChips, other._strangers);
    }

    public Rig Rig { get; }

    public SimulatedEnclosure Enclosure => Rig.Enclosure;

    public Pod Pod => Rig.Pod;

    public int Blocks => _acknowledged[0].Blocks.Count;

    /// <summary>The state that is mounted, if one of this array is.</summary>
    public HostState? Served { get; private set; }

    /// <summary>Whether chips have been cloned. No array can know of its copy's writes, nor keep its data from being overwritten.</summary>
    public bool HasCopies { get; private set; }

    public IEnumerable<int> Sockets => Enumerable.Range(0, Enclosure.SocketCount);

    public IEnumerable<int> Fitted => Sockets.Where(socket => Enclosure.ChipIn(socket) is not null);

    public IEnumerable<int> Present => Fitted.Where(socket => !Enclosure[socket].Faults.Dead);

    private IEnumerable<HostState> PresentStates => Present.SelectMany(socket => _states[socket]);

    public Shelf Fork(long seed) => new(this, seed);

    public void Clone(int from, int to)
    {
        Enclosure.Clone(from, to);
        _states[to] = _states[from];
        _operations[to] = OperationsOf(to);
        HasCopies = true;
    }

    public void AddStranger(int socket, Simulator.Chips.ChipModel chip)
    {
        Enclosure.Insert(socket, chip);
        _operations[socket] = OperationsOf(socket);
        _strangers = _strangers.Add(socket);
    }

    public void Boot(IEnumerable<int> present)
    {
        Enclosure.CutPower();
        Power([.. present]);
        Trace.Line(Rig, $"boot with {string.Join(' ', Present)}");
        Rig.Restart();
        Look();
    }

    /// <summary>Changes the company with the power on.</summary>
    public void Replug(IEnumerable<int> present)
    {
        Power([.. present]);
        Trace.Line(Rig, $"replug to {string.Join(' ', Present)}");
        Enclosure.Clock.Advance(TimeSpan.FromSeconds(3));
        Look();
    }

    public void Idle() => Do(() => Rig.Settle().Enclosure.Clock.Advance(TimeSpan.FromHours(2)), () => Rig.Settle());

    public void Scrub() => Do(() => Rig.Patiently(Pod.Scrub), () => Rig.Settle());

    /// <summary>Fits blank chips for the members that are away, and rebuilds.</summary>
    /// <returns>The sockets of the new chips.</returns>
    public int[] Rebuild()
    {
        int missing = Served is null ? 0 : Pod.Status().MissingMembers;
        _wasRescued |= Served is not null && Pod.Status().Obstacle == Outcome.TooFewChips;
        int[] sockets = [.. Sockets.Except(Fitted).Take(missing)];
        _hasLaterMembers |= sockets.Length > 0;
        foreach (int socket in sockets)
        {
            Enclosure.Replace(socket, Enclosure[0].Part);
        }

        Do(() => Rig.Patiently(() => Pod.Rebuild(acceptLoss: false)), () => Rig.Settle());
        return sockets;
    }

    /// <summary>Fits two blank chips and begins to grow onto them, if the array is fit for that.</summary>
    /// <returns>The sockets of the new chips.</returns>
    public int[] Grow(bool finishes)
    {
        int[] sockets = [.. Sockets.Except(Fitted).Take(2)];
        if (Served is null || Pod.Status() is not { State: PodState.Healthy, MissingMembers: 0 } status || sockets.Length < 2)
        {
            return [];
        }

        Array.ForEach(sockets, socket => Enclosure.Replace(socket, Enclosure[0].Part));
        int[] members = [.. Sockets.Where(socket => Pod.Socket(socket).Member >= 0), .. sockets];
        string spec = members.Length % 2 == 0 ? $"sspiral:{members.Length / 2},2" : $"raid:1x{members.Length - 1}+1";
        var plan = new FormatPlan(Analysis.Layouts.LayoutSpec.Parse(members.Length < 6 ? "mirror:2" : spec).ToForms(), members);
        Do(() => Trace.Line(Rig, $"growing from {status.Members} chips answers {Rig.Patiently(() => Pod.Grow(plan))}"));
        _mostMembers = Math.Max(_mostMembers, Pod.Status().Members);
        Do(() => Rig.Step(finishes ? int.MaxValue : 2));
        _journalIsOnSomeChips |= Pod.Mounted?.Tables.Geometry is { } geometry && geometry.JournalCopies < geometry.Members;
        return sockets;
    }

    /// <summary>Writes or trims the blocks and flushes, unless the array refuses for a reason that the design allows.</summary>
    public void Change(int[] blocks, bool trims = false)
    {
        (int Block, int Version)[] changes = [.. blocks.Select(block => (block, trims ? VolumeModel.Zeros : ++_lastVersion))];
        PodStatus status = Pod.Status();
        if (Served is not { } before)
        {
            return;
        }

        HostState interrupted = before.With(changes, wasAcknowledged: false);
        Outcome outcome;
        try
        {
            outcome = Send(ref changes, trims, mayBeFull: status.LostBlocks > 0);
        }
        catch (Simulator.Faults.PowerCutException)
        {
            _interrupted = _interrupted.Add(interrupted);
            NoteWrittenChips(mayBe: [before, interrupted]);
            throw;
        }

        Trace.Line(Rig, $"change of {blocks.Length} blocks: {outcome}");
        Rig.Expect(status.Obstacle, outcome, "A write");
        if (outcome == Outcome.Done && changes.Length > 0)
        {
            Acknowledge(before.With(changes, wasAcknowledged: true));
            _wroteWhileLost |= status.LostBlocks > 0;
        }

        NoteWrittenChips();
    }

    /// <summary>Copies every side out, keeps the one that a socket names, and requires that nothing then overrules it.</summary>
    public void Resolve(int socket)
    {
        bool fallsBack = Pod.Status().Obstacle == Outcome.NewestIncomplete;

        // The sides may change when a torn commit reads otherwise, or one copy of a chip is rebuilt over.
        if ((HasCopies || !_interrupted.IsEmpty) && Pod.ReadSide(socket, 0, _block, 0) == Outcome.Invalid)
        {
            Look();
            return;
        }

        HostState kept = ReadSide(socket, mustBeWhole: false);
        HostState[] shown = [.. Present.Where(one => _states[one].Count == 1).Select(one => _states[one][0])];
        HostState[] perhaps = [.. PresentStates];
        Trace.Line(Rig, $"resolve, keeping socket {socket}");
        Outcome outcome = Pod.Resolve(socket);
        if (outcome == Outcome.Invalid && !_interrupted.IsEmpty)
        {
            // A torn commit has read otherwise, and the choice is no longer the one that was shown.
            BrokenPromiseException.Unless(Sockets.All(one => OperationsOf(one) == _operations[one]), "A refused resolve wrote to a chip.");
            Look();
            return;
        }

        Rig.Expect(Outcome.Done, outcome, "Resolve");
        _hasUndoneGrowth |= fallsBack && Pod.Status().Members < _mostMembers;
        Acknowledge(AsMountedNow(kept).Overruling(shown, perhaps));
        NoteWrittenChips();
        BrokenPromiseException.Unless(Pod.Sides().Length == 0, "A choice is left after resolving.");
        Look();
    }

    private void Power(int[] present)
    {
        foreach (int socket in Fitted)
        {
            if (present.Contains(socket))
            {
                Enclosure.Revive(socket);
            }
            else
            {
                Enclosure.Kill(socket);
            }
        }
    }

    // Groups that wait for absent chips cannot be collected, so an array with lost blocks may run out of room part of the way.
    private Outcome Send(ref (int Block, int Version)[] changes, bool trims, bool mayBeFull)
    {
        foreach ((int index, (int block, int version)) in changes.Index())
        {
            VolumeModel.Contents(version).CopyTo(_block);
            Outcome outcome = Rig.Patiently(() => trims ? Pod.Trim(block, 1) : Pod.Write(block, _block, 0));
            if (outcome == Outcome.Full && mayBeFull)
            {
                changes = changes[..index];
                break;
            }

            if (outcome != Outcome.Done)
            {
                return outcome;
            }
        }

        return Rig.Patiently(Pod.Flush);
    }

    private void Do(params Action[] steps)
    {
        try
        {
            Array.ForEach(steps, step => step());
        }
        catch (Simulator.Faults.PowerCutException)
        {
            NoteWrittenChips(mayBe: Served is null ? [] : [Served]);
            throw;
        }

        NoteWrittenChips();
        Look();
    }
}
