using System.Diagnostics;
using XorPod.Core;

namespace XorPod.Client.Serving;

/// <summary>
/// One controller, shared by all of a server's clients. Calls wait in two queues, one for the volume and one for the
/// rest, so a change to part of a block is atomic, a report overtakes a long write, and at most two threads block.
/// </summary>
/// <remarks>
/// No flush is answered from here: <see cref="PodClient"/> keeps every unflushed change, sends it again after a restart
/// of the controller, and fails the flush if it cannot.
/// </remarks>
/// <param name="pod">The connection, which the caller disposes of.</param>
/// <param name="patience">How long into an outage calls on the volume go on waiting.</param>
/// <param name="log">Told when an outage begins and ends.</param>
internal sealed class SharedPod(PodClient pod, TimeSpan patience, Action<string> log) : IDisposable
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    private readonly SemaphoreSlim _volumeQueue = new(1);
    private readonly SemaphoreSlim _reportQueue = new(1);
    private readonly Lock _outageGate = new();
    private volatile Outage? _outage;
    private long _changes;
    private long _flushedChanges;
    private int _exports;

    public int Restarts => pod.Restarts;

    public bool IsUnreachable => _outage is not null;

    /// <summary>How many calls may have changed the volume so far.</summary>
    public long Changes => Volatile.Read(ref _changes);

    public bool HasUnflushedChanges => Volatile.Read(ref _flushedChanges) != Changes;

    /// <summary>The clients that rely on the volume's contents staying theirs.</summary>
    public int Exports => Volatile.Read(ref _exports);

    public void CountExport(int change) => Interlocked.Add(ref _exports, change);

    /// <summary>Makes one attempt, beside the calls on the volume.</summary>
    public Task<T> AskAsync<T>(Func<PodClient, T> call) => AttemptAsync(_reportQueue, call);

    /// <summary>Makes one attempt, in turn with the other calls on the volume.</summary>
    public Task<T> TryVolumeAsync<T>(Func<PodClient, T> call) => AttemptAsync(_volumeQueue, call);

    /// <summary>Makes a call that does no harm if repeated, and repeats it while the controller is briefly away.</summary>
    public async Task UseVolumeAsync(Action<PodClient> call)
    {
        while (true)
        {
            try
            {
                await TryVolumeAsync(client =>
                {
                    call(client);
                    return Outcome.Done;
                });
                return;
            }
            catch (PodUnreachableException) when (_outage is not { } outage || Stopwatch.GetElapsedTime(outage.Start) < patience)
            {
                await Task.Delay(RetryDelay);
            }
        }
    }

    /// <summary>Call from within a call on the volume, before changing it: a change that fails may still have happened in part.</summary>
    public void NoteChange() => Interlocked.Increment(ref _changes);

    /// <summary>Call from within a call on the volume, once the controller has flushed.</summary>
    public void NoteFlush() => Volatile.Write(ref _flushedChanges, Changes);

    public Task FlushAsync() => UseVolumeAsync(client =>
    {
        client.Flush();
        NoteFlush();
    });

    public void Dispose()
    {
        _volumeQueue.Dispose();
        _reportQueue.Dispose();
    }

    private async Task<T> AttemptAsync<T>(SemaphoreSlim queue, Func<PodClient, T> call)
    {
        Outage? before = _outage;
        await queue.WaitAsync();
        try
        {
            // Finding out that nobody answers takes seconds, so those who waited meanwhile share the result.
            return _outage is { } outage && !ReferenceEquals(outage, before)
                ? throw new PodUnreachableException(outage.Cause)
                : await Task.Run(() => Attempt(call));
        }
        finally
        {
            queue.Release();
        }
    }

    private T Attempt<T>(Func<PodClient, T> call)
    {
        string? silence = null;
        try
        {
            return call(pod);
        }
        catch (PodUnreachableException error)
        {
            silence = error.Message;
            throw;
        }
        finally
        {
            NoteAttempt(silence);
        }
    }

    private void NoteAttempt(string? silence)
    {
        lock (_outageGate)
        {
            if ((silence is null) != (_outage is null))
            {
                log(silence ?? "The controller answers again.");
            }

            _outage = silence is null ? null : new Outage(_outage?.Start ?? Stopwatch.GetTimestamp(), silence);
        }
    }

    private sealed record Outage(long Start, string Cause);
}
