using System;
using XorPod.Core.Health;
using XorPod.Core.Layouts;
using XorPod.Core.Store;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Mount;

namespace XorPod.Core;

/// <summary>
/// An enclosure's chips as one volume of 4 KiB blocks. Call <see cref="Mount()"/> once, and <see cref="Step"/> whenever
/// there is time. Not for use from several threads. No call throws for a refusal or for a chip's fault.
/// </summary>
public sealed class Pod
{
    /// <summary>The size of a block.</summary>
    public const int BlockBytes = Slot.BlockBytes;

    private const long IdleSurveyMicroseconds = 10_000_000;
    private const long StatusSurveyMicroseconds = 1_000_000;

    private readonly Enclosure _enclosure;
    private MountedArray? _array;
    private Outcome _mountOutcome = Outcome.Unformatted;
    private int _foundArrayId;
    private int _changesSeen;
    private bool _droppedWrites;
    private long _surveyedMicroseconds;

    /// <summary>Makes a pod that has not looked at its chips yet.</summary>
    public Pod(PodHardware hardware) => _enclosure = new Enclosure(hardware);

    /// <summary>The number that goes with the last refusal, where its <see cref="Outcome"/> names one.</summary>
    public long Detail => _enclosure.Detail;

    /// <summary>The number of sockets.</summary>
    public int SocketCount => _enclosure.Bank.Sockets.Length;

    /// <summary>The mounted array's layout.</summary>
    public LayoutForms? Layout => _array?.Tables.Layout;

    /// <summary>The volume's address range; 0 while nothing is mounted.</summary>
    public int SizeBlocks => _array == null ? 0 : _array.Volume.SizeBlocks;

    /// <summary>Whether writes or trims have been accepted that a power cut could still undo.</summary>
    public bool HasUnflushedWrites => _array != null && _array.HasUnflushedWrites;

    /// <summary>The mounted array's policy, as a copy.</summary>
    public Policy? Policy => _array?.Tables.Settings.ReadPolicy();

    internal MountedArray? Mounted => _array;

    internal Enclosure Enclosure => _enclosure;

    /// <summary>Looks at every chip afresh and opens the array, writing nothing. Unflushed writes are dropped.</summary>
    public Outcome Mount() => Mount(salvage: false);

    /// <summary>Makes a new array and mounts it. After a refusal, the chips are as they were.</summary>
    public Outcome Format(FormatPlan plan)
    {
        Surveyed();
        var formatter = new Formatter(_enclosure, plan, _foundArrayId);
        Outcome outcome = formatter.Check(arrayExists: _mountOutcome != Outcome.Unformatted);
        if (outcome != Outcome.Done)
        {
            return outcome == Outcome.ArrayExists && _mountOutcome == Outcome.NewerFormat ? _mountOutcome : outcome;
        }

        _array = null;
        outcome = formatter.Write();
        Outcome mounted = Mount();
        return outcome == Outcome.Done ? mounted : outcome;
    }

    /// <summary>Does one bounded step of background work: collection, rebuild, switch, scrub or housekeeping.</summary>
    /// <returns>False when there is nothing to do for now.</returns>
    public bool Step()
    {
        SurveyIfOlderThan(IdleSurveyMicroseconds);
        return Ready() is { } array && array.Upkeep.Step();
    }

    /// <summary>Reads a block. One that was never written, or was trimmed, reads as zeros.</summary>
    public Outcome Read(int block, byte[] buffer, int offset) =>
        Ready() is { } array ? array.Volume.Read(block, buffer, offset) : _mountOutcome;

    /// <summary>Writes a block. It is safe from a power cut after <see cref="Flush"/>, or after five idle seconds of steps.</summary>
    public Outcome Write(int block, byte[] buffer, int offset) =>
        Ready() is { } array ? array.Volume.Write(block, buffer, offset) : _mountOutcome;

    /// <summary>Frees blocks, which then read as zeros.</summary>
    public Outcome Trim(int firstBlock, int count) => Ready() is { } array ? array.Volume.Trim(firstBlock, count) : _mountOutcome;

    /// <summary>Makes every earlier write and trim safe from a power cut.</summary>
    /// <returns><see cref="Outcome.WriteFailed"/>, once, if the pod had to mount afresh and so dropped writes.</returns>
    public Outcome Flush()
    {
        Outcome outcome = Ready() is { } array ? array.Flusher.Request() : _mountOutcome;
        if (_droppedWrites)
        {
            _droppedWrites = false;
            return Outcome.WriteFailed;
        }

        return outcome;
    }

    /// <summary>How many blocks of a range hold data, which tells whether writing the range would fit.</summary>
    public int CountUsed(int firstBlock, int count) => Ready() is { } array ? array.Volume.CountUsed(firstBlock, count) : 0;

    /// <summary>Whether a block is known to be unreadable.</summary>
    public bool IsLost(int block) => Ready() is { } array && array.IsLost(block);

    /// <summary>Lowers the tolerance at once, or starts the puncturing that raises it.</summary>
    public Outcome SetTolerance(int tolerance) => Surveyed() is { } array ? array.Switch.Request(tolerance) : _mountOutcome;

    /// <summary>Puts blank chips in the places of missing members. The steps then rebuild onto them.</summary>
    /// <param name="acceptLoss">Give up the blocks that only a missing chip could bring back.</param>
    /// <returns><see cref="Outcome.DataLost"/> if there are such blocks and they were not given up; the rest is rebuilt.</returns>
    public Outcome Rebuild(bool acceptLoss) => Surveyed() is { } array ? array.Replacement.Rebuild(acceptLoss) : _mountOutcome;

    /// <summary>Makes a chip a spare, which takes over at once if a member is missing.</summary>
    /// <param name="socket">The chip's socket.</param>
    /// <param name="overwrite">Whether foreign data on the chip may be destroyed.</param>
    public Outcome AddSpare(int socket, bool overwrite) =>
        Surveyed() is { } array ? array.Recruiter.AddSpare(socket, overwrite) : _mountOutcome;

    /// <summary>Stops writing to a member, and has the steps copy it to a spare, a blank chip or spare space.</summary>
    public Outcome Evict(int socket) => Surveyed() is { } array ? array.Replacement.Evict(socket) : _mountOutcome;

    /// <summary>Starts a scrub at full speed, from the beginning.</summary>
    public Outcome Scrub() => Surveyed() is { } array ? array.Scrubber.Request() : _mountOutcome;

    /// <summary>Stores a new policy.</summary>
    public Outcome SetPolicy(Policy policy) => Ready() is { } array ? array.Policy.SetPolicy(policy) : _mountOutcome;

    /// <summary>Adds an event to the stored log.</summary>
    public Outcome Log(EventKind kind, int value, int detail) =>
        Ready() is { } array ? array.Log(kind, value, detail) : _mountOutcome;

    /// <summary>An event by its number, or null if it is not stored.</summary>
    public PodEvent? Event(int number) => _array?.Tables.Events.Read(number);

    /// <summary>The array's status. Looks for changed chips first, at most once a second.</summary>
    public PodStatus Status()
    {
        SurveyIfOlderThan(StatusSurveyMicroseconds);
        return Ready()?.Status() ?? new PodStatus
        {
            State = _mountOutcome == Outcome.Unformatted ? PodState.Unformatted : PodState.Lost,
            Obstacle = _mountOutcome,
            ArrayId = _foundArrayId,
        };
    }

    /// <summary>A socket's status, as of the last look at the chips.</summary>
    /// <exception cref="ArgumentException">There is no such socket.</exception>
    public SocketStatus Socket(int socket)
    {
        if (socket < 0 || socket >= SocketCount)
        {
            throw new ArgumentException($"There is no socket {socket}.");
        }

        Socket found = _enclosure.Bank.Sockets[socket];
        return Ready()?.StatusOf(found) ?? SocketReport.OfUnmatchedSocket(_enclosure, found, _foundArrayId);
    }

    /// <summary>Looks for chips that have come, gone or been swapped, without waiting for the next regular look.</summary>
    public void Survey() => SurveyIfOlderThan(0);

    /// <summary>Salvaging opens the newest state that can be found, even where missing chips may hold a newer one.</summary>
    internal Outcome Mount(bool salvage)
    {
        _array = null;
        var mounter = new Mounter(_enclosure, salvage);
        _mountOutcome = mounter.Mount();
        _array = mounter.Array;
        _foundArrayId = mounter.ArrayId;
        _changesSeen = mounter.Changes;
        _surveyedMicroseconds = _enclosure.Clock.NowMicroseconds;
        return _mountOutcome;
    }

    private MountedArray? Surveyed()
    {
        Survey();
        return Ready();
    }

    internal MountedArray? Ready()
    {
        if (_array != null && _array.Tables.Invariant.Broken != Rule.None)
        {
            StartOver(_array);
        }

        if (_changesSeen != _enclosure.Bank.Changes)
        {
            _changesSeen = _enclosure.Bank.Changes;
            if (_array == null)
            {
                Mount();
            }
            else
            {
                _array.NoticeChips();
            }
        }

        return _array;
    }

    // Tables that have broken a rule cannot be trusted, but the chips still hold the last commit.
    private void StartOver(MountedArray broken)
    {
        _droppedWrites |= broken.HasUnflushedWrites;
        if (Mount() == Outcome.Done)
        {
            _array!.Log(EventKind.Crash, (int)broken.Tables.Invariant.Broken, 0);
        }
    }

    private void SurveyIfOlderThan(long microseconds)
    {
        if (_enclosure.Clock.NowMicroseconds - _surveyedMicroseconds >= microseconds)
        {
            _enclosure.Bank.Survey();
            _surveyedMicroseconds = _enclosure.Clock.NowMicroseconds;
        }
    }
}
