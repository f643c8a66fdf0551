using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>Plays recorded failures. Each trace is one trial, or several if the repair times are random.</summary>
internal sealed class TraceReplay : FailureSource
{
    private const int UsualTrials = 2_000;
    private const int MostRowsReplayed = 20_000_000;

    private readonly Arena _arena;
    private readonly Player _player;
    private readonly TraceRow[] _rows;
    private readonly Tally _tally;
    private readonly List<TraceRow> _fatal = [];
    private int _next;
    private int _end;

    private TraceReplay(Scenario scenario, FailureTrace trace)
    {
        _arena = new Arena(scenario);
        _player = new Player(_arena);
        _tally = new Tally(scenario.MissionHours);
        _rows = [.. trace.Rows];
        (long Arena, double Hours, int Device)[] keys = Array.ConvertAll(_rows, row => (ArenaOf(row), row.Hours, row.Device));
        Array.Sort(keys, _rows);
    }

    public static LifetimeResult Run(Scenario scenario, FailureTrace trace, Effort effort)
    {
        var replay = new TraceReplay(scenario, trace);
        bool isRandom = scenario.Repairs.MttrHours is not null;
        long trials = effort.Trials ?? Math.Min(UsualTrials, (long)MostRowsReplayed * trace.Traces / (1 + trace.Rows.Length));
        long passes = isRandom ? Math.Max(1, trials / trace.Traces) : 1;
        replay.PlayAll(trace.Traces, passes, effort);

        // Several traces are samples of what may happen. One is taken as what did.
        Tally tally = replay._tally;
        double samples = trace.Traces > 1 ? Math.Min(trace.Traces, tally.Trials) : tally.Trials;
        Estimate loss = trace.Traces == 1 && !isRandom
            ? Estimate.Exactly(tally.Losses.Sum)
            : Estimate.OfTrials(tally.Losses.Sum * samples / tally.Trials, samples);
        return LifetimeResult.Of(replay._arena, tally, loss, scenario.Enclosures, SamplingMethod.Plain) with
        {
            FatalFailures = [.. replay._fatal.OrderBy(row => (row.Trace, row.Hours))],
        };
    }

    public override Failure First(ref SplitMix random) => Next(ref random);

    public override Failure Next(ref SplitMix random)
    {
        if (_next >= _end)
        {
            return Failure.Never;
        }

        var row = _rows[_next++];
        LastRepair = row.Repair;
        return new Failure(row.Hours, row.Device % _arena.Devices);
    }

    /// <summary>The idle devices that follow the last group of an enclosure count as one more arena.</summary>
    private long ArenaOf(TraceRow row) =>
        ((((long)row.Trace * _arena.Scenario.Enclosures) + row.Enclosure) * (_arena.PerEnclosure + 1)) + (row.Device / _arena.Devices);

    private void PlayAll(int traces, long passes, Effort effort)
    {
        for (long trial = 0; trial < passes * traces && (trial == 0 || !effort.Interruption.IsCancellationRequested); trial++)
        {
            var random = new SplitMix(effort.Seed, trial);
            int trace = (int)(trial % traces);
            for (_end = trace == 0 ? 0 : _end; _end < _rows.Length && _rows[_end].Trace == trace;)
            {
                PlayNextArena(ref random);
            }

            _tally.EndTrial();
            effort.Progress?.Invoke((trial + 1.0) / (passes * traces));
        }
    }

    private void PlayNextArena(ref SplitMix random)
    {
        TraceRow first = _rows[_next = _end];
        while (_end < _rows.Length && ArenaOf(_rows[_end]) == ArenaOf(first))
        {
            _end++;
        }

        _player.LastFatal = Failure.Never;
        if (first.Device / _arena.Devices < _arena.PerEnclosure)
        {
            _player.Play(this, explored: null, ref random, _tally);
        }

        if (_arena.Scenario.Repairs.MttrHours is null && _player.LastFatal is var fatal && fatal != Failure.Never)
        {
            _fatal.Add(first with { Device = first.Device - (first.Device % _arena.Devices) + fatal.Device, Hours = fatal.Hours });
        }
    }
}
