using System.Diagnostics;
using XorPod.Core;
using XorPod.Core.BurnIn;
using XorPod.Core.Chips;
using XorPod.Core.Protocol;

namespace XorPod.Client.BurnIn;

/// <summary>The burn-in that destroys nothing: patterns in every free extent of a mounted array, and a scrub of those in use.</summary>
internal sealed class ArrayExercise(PodClient pod, BurnInOptions options)
{
    // The store polls erases every 2 ms, a few chips at a time.
    private const int EraseTimeSlackMicroseconds = 5000;

    private readonly Patience _patience = new(options);
    private readonly List<RangeResult> _troubles = [];
    private readonly int _passes = options.Passes ?? 1;
    private int _sweeps;

    /// <param name="scrub">Scrubs the array, and waits for that.</param>
    public BurnInResult Run(Action scrub)
    {
        IReadOnlyList<SocketStatus> before = pod.GetSockets();
        IReadOnlyList<SocketStatus> after = before;
        Exception? interruption = null;
        try
        {
            Sweep(before.Count);
            after = _patience.Retry(() =>
            {
                scrub();
                return pod.GetSockets();
            });
        }
        catch (Exception error) when (error is PodException or OperationCanceledException)
        {
            interruption = error;
        }

        return new BurnInResult(
            [.. before.Zip(after)
                .Where(socket => BurnInRun.IsInArray(socket.First))
                .Select(socket => Judge(socket.First, socket.Second, after, interruption is null))],
            _passes,
            Resumed: false,
            interruption);
    }

    private void Sweep(int sockets)
    {
        long start = Stopwatch.GetTimestamp();
        for (int extents = 1; _sweeps < 2 * _passes; _sweeps++)
        {
            for (int extent = 0; extent < extents; extent++)
            {
                for (int socket = 0; socket < sockets;)
                {
                    (extents, socket) = _patience.Retry(() => Step(extent, socket));
                }

                double share = (_sweeps + ((extent + 1.0) / extents)) / (2 * _passes);
                _patience.Report(new BurnInProgress(
                    $"Pass {(_sweeps / 2) + 1} of {_passes}: testing free space",
                    share,
                    Stopwatch.GetElapsedTime(start) * ((1 - share) / share),
                    BadChips: 0));
            }
        }
    }

    private (int Extents, int NextSocket) Step(int extent, int firstSocket)
    {
        MessageReader reply = pod.Ask(Operation.Exercise, fields =>
        {
            fields.WriteInt32(extent);
            fields.WriteUInt16(firstSocket);
            fields.WriteInt32(TestPlan.KeyOf(_sweeps));
        });
        (int extents, int nextSocket, int count) = (reply.ReadInt32(), reply.ReadUInt16(), reply.ReadUInt16());
        RangeResult[] results = [.. Enumerable.Range(0, count).Select(_ => RangeResult.Read(reply))];
        _troubles.AddRange(results.Where(result => result.Fault != TestFault.None || result.Rereads + result.Corrections > 0));
        return nextSocket > firstSocket ? (extents, nextSocket) : throw new InterruptedException("The controller's answer was cut short.");
    }

    private ChipVerdict Judge(SocketStatus before, SocketStatus after, IReadOnlyList<SocketStatus> all, bool finished)
    {
        ChipPart part = before.Part!;
        RangeResult[] troubles = [.. _troubles.Where(result => result.Socket == before.Socket)];
        RangeResult[] faults = [.. troubles.Where(result => result.Fault != TestFault.None)];
        int writeErrors = Math.Max(faults.Length, after.WriteErrors - before.WriteErrors);
        int readErrors = after.ReadErrors - before.ReadErrors + troubles.Sum(result => result.Rereads);
        int corrections = after.CorrectedErrors - before.CorrectedErrors + troubles.Sum(result => result.Corrections);
        int? median = Jury.Median(
            all.Where(peer => peer.Part is not null && Jury.AreAlike(peer.Part, part)).Select(peer => peer.RecentEraseMicroseconds));
        string where = faults.Length > 0 ? $", first at {Reasons.Place(faults[0].Address, part)}" : "";
        string?[] doubts =
        [
            writeErrors > 0 ? $"Free space failed its test {Reasons.Count(writeErrors, "time")}{where}." : null,
            readErrors > 0 ? $"{Reasons.Count(readErrors, "read")} gave wrong data." : null,
            corrections > 0 ? $"Stuck or weak bits: its ECC had to mend {Reasons.Count(corrections, "read")}." : null,
            after.RecentEraseMicroseconds > (Jury.SlowBesidePeers * median) + EraseTimeSlackMicroseconds
                ? $"Slow: an extent's erase takes {Reasons.Time(after.RecentEraseMicroseconds)}, "
                    + $"against a median of {Reasons.Time(median!.Value)}."
                : null,
        ];
        string doubt = string.Join(' ', doubts.OfType<string>());
        (BurnInVerdict verdict, string reason) = after.State switch
        {
            SocketState.Missing => (BurnInVerdict.Bad, Reasons.Of(new Finding(Defect.Silent), part)),
            SocketState.Failing or SocketState.Stale => (BurnInVerdict.Bad, $"The array has stopped writing to it. {doubt}".TrimEnd()),
            _ when writeErrors > 0 && part.Kind != ChipKind.Nand => (BurnInVerdict.Bad, doubt),
            _ when doubt.Length > 0 => (BurnInVerdict.Suspect, doubt),
            _ when finished => (BurnInVerdict.Good, $"No fault in {Reasons.Count(_passes, "pass", "es")} and a scrub."),
            _ => (BurnInVerdict.Unknown, Reasons.Unfinished),
        };
        return new ChipVerdict(before.Socket, part.Name, verdict, reason)
        {
            Passes = _sweeps / 2,
            EraseCycles = Math.Min(2 * _passes, _sweeps + 1),
            MaxEraseCount = after.MaxEraseCount,
            RatedCycles = part.RatedCycles > 0 ? part.RatedCycles : null,
            EraseMicroseconds = after.RecentEraseMicroseconds > 0 ? after.RecentEraseMicroseconds : null,
            BadBlocks = after.BadExtents,
            CorrectedErrors = corrections,
            ReadErrors = readErrors,
        };
    }
}
