using System.Diagnostics;
using XorPod.Core;

namespace XorPod.Client.BurnIn;

/// <summary>Tries again after a pulled cable or a restart, until the trouble has lasted too long with nothing gained.</summary>
internal sealed class Patience(BurnInOptions options)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private long? _troubleSince;
    private int _failures;
    private double _furthestShare;

    public void Report(BurnInProgress progress)
    {
        if (progress.Share > _furthestShare)
        {
            (_furthestShare, _troubleSince, _failures) = (progress.Share, null, 0);
        }

        options.Progress(progress);
    }

    public T Retry<T>(Func<T> attempt)
    {
        while (true)
        {
            options.Stop.ThrowIfCancellationRequested();
            try
            {
                return attempt();
            }
            catch (PodException error)
                when (error is PodUnreachableException or InterruptedException or PodRefusedException { Code: Outcome.NotClaimed })
            {
                if (_failures++ > 0 && Stopwatch.GetElapsedTime(_troubleSince!.Value) >= options.Wait)
                {
                    throw;
                }

                Rest(error);
            }
        }
    }

    private void Rest(PodException error)
    {
        if (_troubleSince is null)
        {
            _troubleSince = Stopwatch.GetTimestamp();
            options.Note(
                $"{(error is PodRefusedException ? "The controller restarted, or gave the chips back." : error.Message)} Trying again.");
        }
        else
        {
            options.Stop.WaitHandle.WaitOne(Pause);
        }
    }
}
