using System;
using XorPod.Core.Health;
using XorPod.Core.Layouts;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Mount;

namespace XorPod.Core;

/// <summary>
/// An enclosure's chips as one volume of 4 KiB blocks. Call <see cref="Mount()"/> once, and <see cref="Step"/> whenever
/// there is time. Not for use from several threads. No call throws for a refusal or for a chip's fault.
/// </summary>
public sealed partial class Pod
{
    /// <summary>The size of a block.</summary>
    public const int BlockBytes = Slot.BlockBytes;

    private const long IdleSurveyMicroseconds = 10_000_000;
    private const long StatusSurveyMicroseconds = 1_000_000;

    internal readonly Tenancy Tenancy;

    private readonly Enclosure _enclosure;
    private readonly Keeper _keeper;
    private long _surveyedMicroseconds;

    /// <summary>Makes a pod that has not looked at its chips yet.</summary>
    public Pod(PodHardware hardware)
    {
        _enclosure = new Enclosure(hardware);
        _keeper = new Keeper(_enclosure);
        Tenancy = new Tenancy(_keeper);
    }

    /// <summary>The number that goes with the last refusal, where its <see cref="Outcome"/> names one.</summary>
    public long Detail => _enclosure.Detail;

    /// <summary>The number of sockets.</summary>
    public int SocketCount => _enclosure.Bank.Sockets.Length;

    /// <summary>The mounted array's layout.</summary>
    public LayoutForms? Layout => Mounted?.Tables.Layout;

    /// <summary>The volume's address range; 0 while nothing is mounted.</summary>
    public int SizeBlocks => Mounted is { } array ? array.Volume.SizeBlocks : 0;

    /// <summary>Whether writes or trims have been accepted that a power cut could still undo.</summary>
    public bool HasUnflushedWrites => _keeper.Array is { HasUnflushedWrites: true };

    /// <summary>The mounted array's policy, as a copy.</summary>
    public Policy? Policy => Mounted?.Tables.Settings.ReadPolicy();

    /// <summary>Seconds since 1970, or 0 if neither the application nor a host has given the time since the restart.</summary>
    public long UnixSeconds => _enclosure.WallClock.UnixSeconds;

    internal MountedArray? Mounted => _keeper.ViewedSocket == Keeper.NoSocket ? _keeper.Array : Ready();

    /// <summary>Off for chips that cannot be written at all, such as dumps.</summary>
    internal bool StatusMayCommit { get; set; } = true;

    internal Keeper Keeper => _keeper;

    internal Enclosure Enclosure => _enclosure;

    /// <summary>Looks at every chip afresh and opens the array, writing nothing. Unflushed writes are dropped.</summary>
    public Outcome Mount() => Mount(salvage: false);

    /// <summary>Makes a new array and mounts it. After a refusal, the chips are as they were.</summary>
    public Outcome Format(FormatPlan plan)
    {
        if (plan is not { Layout: not null, Members: not null, Spares: not null })
        {
            return Outcome.Invalid;
        }

        if (WriteLock != WriteLock.None)
        {
            return Outcome.ReadOnly;
        }

        Surveyed();
        var formatter = new Formatter(_enclosure, plan, _keeper.FoundArrayId);
        Outcome outcome = formatter.Check(arrayExists: _keeper.Outcome != Outcome.Unformatted);
        if (outcome != Outcome.Done)
        {
            return outcome == Outcome.ArrayExists && _keeper.Outcome == Outcome.NewerFormat ? Outcome.NewerFormat : outcome;
        }

        _keeper.Array = null;
        outcome = formatter.Write();
        Outcome mounted = Mount();
        _keeper.Array?.Tables.Calendar.NoteFormat();
        return outcome == Outcome.Done ? mounted : outcome;
    }

    /// <summary>Does one bounded step of background work: collection, rebuild, switch, scrub or housekeeping.</summary>
    /// <returns>False when there is nothing to do for now.</returns>
    public bool Step()
    {
        SurveyIfOlderThan(IdleSurveyMicroseconds);
        _keeper.RetryIfDue(isAsked: false);
        return _keeper.ViewedSocket == Keeper.NoSocket && Ready() is { } array && (array.Upkeep.Step() || Tenancy.AnswerAlarm());
    }

    /// <summary>Reads a block. One that was never written, or was trimmed, reads as zeros.</summary>
    /// <exception cref="ArgumentException">The buffer is too short.</exception>
    public Outcome Read(int block, byte[] buffer, int offset)
    {
        CheckBuffer(buffer, offset);
        return Ready() is { } array ? array.Volume.Read(block, buffer, offset) : _keeper.Outcome;
    }

    /// <summary>
    /// Reads a block of the side that a chip belongs to, and writes nothing. Going from one side to another, or to any other
    /// call but <see cref="Step"/>, takes as long as a mount.
    /// </summary>
    /// <exception cref="ArgumentException">The buffer is too short.</exception>
    public Outcome ReadSide(int socket, int block, byte[] buffer, int offset)
    {
        CheckBuffer(buffer, offset);
        Outcome outcome = IsSocket(socket) ? _keeper.View(socket) : Outcome.Invalid;
        return outcome == Outcome.Done ? _keeper.Array!.Volume.Read(block, buffer, offset) : outcome;
    }

    /// <summary>Writes a block. It is safe from a power cut after <see cref="Flush"/>, or after five idle seconds of steps.</summary>
    /// <exception cref="ArgumentException">The buffer is too short. Nothing has changed.</exception>
    public Outcome Write(int block, byte[] buffer, int offset)
    {
        CheckBuffer(buffer, offset);
        Outcome outcome = Ready() != null && Tenancy.OpenEpoch == _keeper.Epoch ? Outcome.Done : AdmitRawChange();
        return outcome == Outcome.Done ? _keeper.Array!.Volume.Write(block, buffer, offset) : outcome;
    }

    /// <summary>Frees blocks, which then read as zeros.</summary>
    public Outcome Trim(int firstBlock, int count)
    {
        Outcome outcome = Ready() != null && Tenancy.OpenEpoch == _keeper.Epoch ? Outcome.Done : AdmitRawChange();
        return outcome == Outcome.Done ? _keeper.Array!.Volume.Trim(firstBlock, count) : outcome;
    }

    /// <summary>Makes every earlier write and trim safe from a power cut.</summary>
    /// <returns>
    /// Once, if accepted writes were dropped: <see cref="Outcome.HistoryChanged"/> where chips brought another history, and
    /// <see cref="Outcome.WriteFailed"/> where the pod had to mount afresh.
    /// </returns>
    public Outcome Flush()
    {
        // Chips that have turned up are judged first, since a commit that they do not know of would make a fork.
        if (HasUnflushedWrites)
        {
            _enclosure.Bank.BeforeWriting();
        }

        MountedArray? array = Ready();
        Outcome failure = _keeper.FlushFailure;
        if (failure != Outcome.Done)
        {
            _keeper.FlushFailure = Outcome.Done;
            return failure;
        }

        return array == null ? _keeper.Outcome : array.Flusher.Request();
    }

    /// <summary>How many blocks of a range hold data, which tells whether writing the range would fit.</summary>
    public int CountUsed(int firstBlock, int count) => Ready() is { } array ? array.Volume.CountUsed(firstBlock, count) : 0;

    /// <summary>Whether a block is known to be unreadable.</summary>
    public bool IsLost(int block) => Ready() is { } array && array.IsLost(block);

    /// <summary>Lowers the tolerance at once, or starts the puncturing that raises it.</summary>
    public Outcome SetTolerance(int tolerance)
    {
        Outcome outcome = Surveyed() is { } array ? array.Switch.Request(tolerance) : _keeper.Outcome;
        return outcome == Outcome.DoesNotFit && Tenancy.GiveWay() ? SetTolerance(tolerance) : outcome;
    }

    /// <summary>Puts blank chips in the places of missing members. The steps then rebuild onto them.</summary>
    /// <param name="acceptLoss">Give up the blocks that only a missing chip could bring back.</param>
    /// <returns><see cref="Outcome.DataLost"/> if there are such blocks and they were not given up; the rest is rebuilt.</returns>
    public Outcome Rebuild(bool acceptLoss) => Retried() is { } array ? array.Rebuild(acceptLoss) : _keeper.Outcome;

    /// <summary>Makes a chip a spare, which takes over at once if a member is missing.</summary>
    /// <param name="socket">The chip's socket.</param>
    /// <param name="overwrite">Whether foreign data on the chip may be destroyed.</param>
    public Outcome AddSpare(int socket, bool overwrite) => Surveyed() is { } array ? array.AddSpare(socket, overwrite) : _keeper.Outcome;

    /// <summary>Stops writing to a member, and has the steps copy it to a spare, a blank chip or spare space.</summary>
    public Outcome Evict(int socket) => Surveyed() is { } array ? array.Evict(socket) : _keeper.Outcome;

    /// <summary>Starts a scrub at full speed from the beginning, or resumes one that is paused.</summary>
    public Outcome Scrub() => Retried() is { } array ? array.Scrub() : _keeper.Outcome;

    /// <summary>
    /// Settles a conflict or a fork: keeps the side that a chip belongs to, and has the other sides of its array rebuilt over.
    /// Another array's chips are never erased.
    /// </summary>
    /// <returns><see cref="Outcome.Invalid"/> if the chip belongs to no side, or as much to one as to another.</returns>
    public Outcome Resolve(int socket)
    {
        if (WriteLock != WriteLock.None)
        {
            return Outcome.ReadOnly;
        }

        Survey();
        return IsSocket(socket) ? _keeper.Resolve(socket) : Outcome.Invalid;
    }

    /// <summary>Forgets the chips that are missing or replaced, and the warnings about them.</summary>
    public Outcome Clear() => Surveyed() is { } array ? array.Membership.Clear() : _keeper.Outcome;

    /// <summary>Stores a new policy.</summary>
    public Outcome SetPolicy(Policy policy) => Ready() is { } array ? array.Policy.SetPolicy(policy) : _keeper.Outcome;

    /// <summary>
    /// Gives the time, in seconds since 1970, until the next restart. Time in which the array was off then counts towards scrubs and
    /// the policy's window, and events get dates. From here on a host's time is ignored.
    /// </summary>
    /// <returns><see cref="Outcome.Invalid"/> for a time before 2020, as from a clock that was never set, or after 2105.</returns>
    public Outcome SetTime(long unixSeconds) => SetTime(unixSeconds, byApplication: true);

    /// <summary>Adds an event to the stored log.</summary>
    public Outcome Log(EventKind kind, int value, int detail) =>
        Ready() is { } array ? array.Log(kind, value, detail) : _keeper.Outcome;

    /// <summary>An event by its number, or null if it is not stored.</summary>
    public PodEvent? Event(int number) => Mounted?.Tables.Calendar.Event(number);

    /// <summary>
    /// The array's status. Looks for changed chips first, at most once a second. Where the mount found a torn or failed commit,
    /// or worn chips, it tries a commit to learn whether writes work.
    /// </summary>
    public PodStatus Status()
    {
        SurveyIfOlderThan(StatusSurveyMicroseconds);
        if (StatusMayCommit)
        {
            Ready()?.SettleDoubt();
        }

        PodStatus status = Ready()?.Status() ?? new PodStatus
        {
            State = _keeper.Outcome switch
            {
                Outcome.Unformatted => PodState.Unformatted,
                Outcome.Conflict => PodState.Conflict,
                _ => PodState.Lost,
            },
            Obstacle = _keeper.Outcome,
            ArrayId = _keeper.FoundArrayId,
            HeapBytes = _keeper.HeapBytesLacked,
        };
        status.WriteLock = WriteLock;
        status.SideCount = _keeper.Sides.Length;
        return status;
    }

    /// <summary>The histories or arrays that the host could choose between, as of the last mount. Empty if there is no choice.</summary>
    public PodSide[] Sides()
    {
        Ready();
        return _keeper.Sides;
    }

    /// <summary>A socket's status, as of the last look at the chips.</summary>
    /// <exception cref="ArgumentException">There is no such socket.</exception>
    public SocketStatus Socket(int socket)
    {
        if (!IsSocket(socket))
        {
            throw new ArgumentException($"There is no socket {socket}.");
        }

        Socket found = _enclosure.Bank.Sockets[socket];
        if (Ready() is { } array)
        {
            return array.StatusOf(found);
        }

        bool isOneOfSeveral = _keeper.Outcome == Outcome.Conflict && _keeper.FoundArrayId == 0;
        return SocketReport.OfUnmatchedSocket(_enclosure, found, isOneOfSeveral ? -1 : _keeper.FoundArrayId);
    }

    /// <summary>Looks for chips that have come, gone or been swapped, without waiting for the next regular look.</summary>
    public void Survey() => SurveyIfOlderThan(0);

    /// <summary>Salvaging opens the newest state that can be found, even where missing chips may hold a newer one.</summary>
    internal Outcome Mount(bool salvage)
    {
        Tenancy.NoteMount();
        Outcome outcome = _keeper.MountAfresh(salvage);
        _surveyedMicroseconds = _enclosure.Clock.NowMicroseconds;
        return outcome;
    }

    internal Outcome SetTime(long unixSeconds, bool byApplication)
    {
        bool isTime = _enclosure.WallClock.Set(unixSeconds, byApplication);
        _keeper.Array?.Tables.Calendar.Update();
        return isTime ? Outcome.Done : Outcome.Invalid;
    }

    internal MountedArray? Ready() => _keeper.Ready();

    private static void CheckBuffer(byte[] buffer, int offset)
    {
        if (buffer == null || offset < 0 || offset > buffer.Length - BlockBytes)
        {
            throw new ArgumentException("The buffer must have 4,096 bytes from the offset on.");
        }
    }

    private Outcome AdmitRawChange()
    {
        if (_keeper.Array != null && !Tenancy.AdmitsRawChange())
        {
            return Outcome.HoldsFiles;
        }

        return _keeper.Array == null ? _keeper.Outcome : Outcome.Done;
    }

    private bool IsSocket(int socket) => socket >= 0 && socket < SocketCount;

    private MountedArray? Retried()
    {
        _keeper.RetryIfDue(isAsked: true);
        return Surveyed();
    }

    private MountedArray? Surveyed()
    {
        Survey();
        return Ready();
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
