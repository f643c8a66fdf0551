using XorPod.Core;
using XorPod.Core.Health;

namespace XorPod.Client.Advice;

/// <summary>
/// Works out from the event log the sums that an array did not keep: all with an older controller, or those before it began.
/// </summary>
internal static class LoggedService
{
    private const long TogetherSeconds = PodService.TogetherHours * 3600;
    private const long LossSeconds = 24 * 3600;

    /// <summary>The array's sums, with what the log shows of the time before them. They start where nothing earlier is known.</summary>
    public static PodService Complete(PodStatus status, IReadOnlyList<PodEvent> log)
    {
        PodService kept = status.Service ?? new PodService { StartSeconds = long.MaxValue, EarlierFailures = status.ChipFailures };
        PodEvent[] earlier = [.. log.Where(entry => entry.LongSeconds < kept.StartSeconds)];
        long logStart = status.OldestEvent == 0 ? 0 : log.Count > 0 ? log[0].LongSeconds : status.LongPowerOnSeconds;
        long end = Math.Min(kept.StartSeconds, status.LongPowerOnSeconds);
        var sums = new PodService
        {
            StartSeconds = Math.Min(kept.StartSeconds, logStart),
            EarlierFailures = kept.EarlierFailures,
            FailedChipHours = kept.FailedChipHours,
            WaitingChipSeconds = kept.WaitingChipSeconds,
            RebuildSeconds = kept.RebuildSeconds,
            Scrubs = kept.Scrubs,
            ScrubbedGroupSeconds = kept.ScrubbedGroupSeconds,
            JointDepartures = kept.JointDepartures,
            MostTogether = kept.MostTogether,
            MostAcrossBanks = kept.MostAcrossBanks,
            LastJointSeconds = kept.LastJointSeconds,
            Losses = kept.Losses,
            LostBlocks = kept.LostBlocks,
            LastLossSeconds = kept.LastLossSeconds,
        };
        AddScrubs(sums, earlier, logStart, Math.Max(1, status.Groups));
        AddLosses(sums, earlier);
        AddDepartures(sums, earlier, end, status.SpareSpaceChips);
        return sums;
    }

    /// <summary>When the chip in a member's place took it, as far as the log shows; otherwise 0.</summary>
    public static long JoinedSeconds(int member, IReadOnlyList<PodEvent> log) =>
        log.LastOrDefault(entry => entry.Kind == EventKind.ChipTookOver && entry.Value == member)?.LongSeconds ?? 0;

    private static void AddScrubs(PodService sums, PodEvent[] log, long since, int groups)
    {
        foreach (PodEvent scrub in log.Where(entry => entry.Kind == EventKind.ScrubFinished))
        {
            sums.Scrubs++;
            sums.ScrubbedGroupSeconds += Math.Clamp(scrub.LongSeconds - since, 0, PodService.LongestScrubSeconds) * groups;
            since = scrub.LongSeconds;
        }
    }

    private static void AddLosses(PodService sums, PodEvent[] log)
    {
        long last = -LossSeconds;
        foreach (PodEvent loss in log.Where(entry => entry.Kind == EventKind.BlocksLost))
        {
            sums.Losses += loss.LongSeconds - last >= LossSeconds ? 1 : 0;
            sums.LostBlocks += loss.Value;
            last = loss.LongSeconds;
            sums.LastLossSeconds = Math.Max(sums.LastLossSeconds, last);
        }
    }

    private static void AddDepartures(PodService sums, PodEvent[] log, long end, int spareSpaceChips)
    {
        Dictionary<int, long> leftAt = [];
        long lastJoint = -TogetherSeconds;
        for (int index = 0; index < log.Length; index++)
        {
            PodEvent entry = log[index];
            if (entry is { Kind: EventKind.ChipMissing } or { Kind: EventKind.ChipFailing, Value: 0 })
            {
                leftAt.TryAdd(entry.Socket, entry.LongSeconds);
                if (leftAt.Values.Count(then => entry.LongSeconds - then < TogetherSeconds) is > 1 and int together)
                {
                    sums.JointDepartures += entry.LongSeconds - lastJoint >= TogetherSeconds ? 1 : 0;
                    sums.MostTogether = Math.Max(sums.MostTogether, together);
                    sums.MostAcrossBanks = Math.Max(sums.MostAcrossBanks, together);
                    lastJoint = entry.LongSeconds;
                    sums.LastJointSeconds = Math.Max(sums.LastJointSeconds, lastJoint);
                }
            }

            // A repair ends with its rebuild, if there is one.
            bool rebuilds = entry.Kind == EventKind.ChipTookOver
                && log.Skip(index).TakeWhile(next => next.LongSeconds - entry.LongSeconds < TogetherSeconds)
                    .Any(next => next.Kind == EventKind.RebuildStarted);
            int[] mended = entry.Kind switch
            {
                EventKind.ChipReturned => [entry.Socket],
                EventKind.ChipTookOver when !rebuilds => [entry.Detail],
                EventKind.RebuildFinished when entry.Value <= spareSpaceChips => [.. leftAt.Keys],
                _ => [],
            };
            foreach (int socket in mended)
            {
                if (leftAt.Remove(socket, out long then))
                {
                    sums.WaitingChipSeconds += Math.Max(0, entry.LongSeconds - then);
                    sums.EarlierFailures -= entry.Kind == EventKind.ChipReturned ? 0 : 1;
                }
            }
        }

        sums.WaitingChipSeconds += leftAt.Values.Sum(then => Math.Max(0, end - then));
        sums.EarlierFailures = Math.Max(0, sums.EarlierFailures - leftAt.Count);
    }
}
