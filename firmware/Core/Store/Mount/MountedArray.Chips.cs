namespace XorPod.Core.Store.Mount;

// The requests that bring new chips in.
internal sealed partial class MountedArray
{
    /// <summary>Only this falls back on the lifeline, which may replace any number of members with any blank chips.</summary>
    public Outcome Rebuild(bool acceptLoss)
    {
        _secondLook.Take();
        _recruiter.ForgetRejections();
        Outcome outcome = TryRebuild(acceptLoss);
        return outcome == Outcome.WriteFailed && _lifeline.Throw() == Outcome.Done ? TryRebuild(acceptLoss) : outcome;
    }

    public Outcome AddSpare(int socket, bool overwrite) => _recruiter.AddSpare(socket, overwrite);

    public Outcome Evict(int socket)
    {
        _recruiter.ForgetRejections();
        return _replacement.Evict(socket);
    }

    private Outcome TryRebuild(bool acceptLoss)
    {
        Outcome outcome = _placer.JournalCouldHide ? Outcome.Done : _probation.RunRound();
        return outcome == Outcome.Done ? _replacement.Rebuild(acceptLoss) : outcome;
    }
}
