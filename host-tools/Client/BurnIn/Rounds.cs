using System.Diagnostics;
using XorPod.Core.BurnIn;

namespace XorPod.Client.BurnIn;

/// <summary>
/// Runs every chip's jobs. The chip that is furthest behind sets the action, and all that want the same share the request.
/// </summary>
internal sealed class Rounds(Bench bench, Action beforeEachRound)
{
    /// <summary>Told of each request's action, wall time, and the bytes that it covered on each chip.</summary>
    public Action<TestAction, TimeSpan, (TestedChip Chip, int Bytes)[]>? Measured { get; set; }

    public void Run(IEnumerable<TestedChip> chips, Func<TestedChip, IEnumerable<Job>> jobsOf)
    {
        List<Lane> lanes = [.. chips.OrderBy(chip => chip.Socket).Select(chip => new Lane(chip, jobsOf(chip).GetEnumerator()))];
        lanes.RemoveAll(lane => !lane.FindWork());
        while (lanes.Count > 0)
        {
            beforeEachRound();
            Lane last = lanes.MinBy(lane => lane.Position)!;
            Lane[] round = last.Job.IsSolo
                ? [last]
                : [.. lanes.Where(lane => !lane.Job.IsSolo && lane.Job.Action == last.Job.Action && lane.Job.Key == last.Job.Key)];
            RunRound(round, last.Job.Action, last.Job.Key);
            foreach (Lane lane in round.Where(lane => !lane.FindWork()))
            {
                lanes.Remove(lane);
            }
        }
    }

    private void RunRound(Lane[] round, TestAction action, int key)
    {
        (int Socket, int Address, int CountBytes)[] ranges = [.. round.Select(lane => lane.NextRange(round.Length))];
        long start = Stopwatch.GetTimestamp();
        (RangeResult[] results, BusyTime time) = bench.Run(action, key, ranges);
        Measured?.Invoke(
            action,
            Stopwatch.GetElapsedTime(start),
            [.. round.Select((lane, index) => (lane.Chip, ranges[index].CountBytes))]);
        foreach ((Lane lane, RangeResult result) in round.Zip(results))
        {
            lane.Chip.Take(lane.Job, result, time);
        }
    }

    private sealed class Lane(TestedChip chip, IEnumerator<Job> jobs)
    {
        private int _jobsDone;
        private int _runEnd;

        public TestedChip Chip => chip;

        public Job Job { get; private set; } = new(TestAction.Verify, 0, 0);

        public (int Sweep, Stage Stage, int Zone, int Jobs) Position => (chip.Record.Sweep, chip.Record.Stage, chip.Record.Zone, _jobsDone);

        public bool FindWork()
        {
            while (true)
            {
                if (Job.Fault == TestFault.None)
                {
                    (Job.Address, _runEnd) = chip.Area.FirstRun(Job.Address, Job.EndAddress, Job.ReachesSlots);
                    if (Job.Address < _runEnd)
                    {
                        return true;
                    }
                }

                (int, Stage, int, int) before = Position;
                if (!jobs.MoveNext())
                {
                    return false;
                }

                Job = jobs.Current;
                _jobsDone = Position == before ? _jobsDone + 1 : 0;
            }
        }

        // An erase ends on a boundary of its step, so that the next can use the largest command.
        public (int Socket, int Address, int CountBytes) NextRange(int chips)
        {
            int most = BurnInHandler.MaxRangeBytes(Job.Action, chip.Area.Part, chips);
            return (
                chip.Socket,
                Job.Address,
                Math.Min(_runEnd - Job.Address, most - (Job.Action == TestAction.Erase ? Job.Address % most : 0)));
        }
    }
}
