using XorPod.Core.Store.Media;
using XorPod.Core.Store.Upkeep;

namespace XorPod.Core.Store.Mount;

// The requests that bring new chips in. Each falls back on the lifeline when the members can store no commit.
internal sealed partial class MountedArray
{
    public Outcome Rebuild(bool acceptLoss)
    {
        _secondLook.Take();
        _recruiter.Consider(Recruiter.AnySocket);
        Outcome outcome = TryRebuild(acceptLoss);
        return outcome == Outcome.WriteFailed && _lifeline.Throw(Socket.NoChip) == Outcome.Done ? TryRebuild(acceptLoss) : outcome;
    }

    public Outcome AddSpare(int socket, bool overwrite)
    {
        _recruiter.Consider(socket);
        Outcome outcome = _recruiter.AddSpare(socket, overwrite);
        bool isRescued = outcome == Outcome.WriteFailed && _lifeline.Throw(Socket.NoChip) == Outcome.Done;
        return isRescued && _roster.ChipIn(socket) != Socket.NoChip ? Outcome.Done : outcome;
    }

    public Outcome Evict(int socket)
    {
        _recruiter.Consider(Recruiter.AnySocket);
        Outcome outcome = _replacement.Evict(socket);
        int chip = _roster.ChipIn(socket);
        bool isRescued = outcome == Outcome.WriteFailed && chip != Socket.NoChip && _lifeline.Throw(chip) == Outcome.Done;
        return isRescued && Tables.Chips.MemberOf(chip) < 0 ? Outcome.Done : outcome;
    }

    private Outcome TryRebuild(bool acceptLoss)
    {
        Outcome outcome = _placer.JournalCouldHide ? Outcome.Done : _probation.RunRound();
        return outcome == Outcome.Done ? _replacement.Rebuild(acceptLoss) : outcome;
    }
}
