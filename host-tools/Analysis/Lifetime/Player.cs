using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>
/// Plays lifetimes of one arena, on one thread. A lifetime ends at the mission's end or at the first fatal failure.
/// Latent errors are not drawn: each rebuild adds its chance of meeting one.
/// </summary>
internal sealed class Player
{
    private readonly Arena _arena;
    private readonly double _missionHours;
    private readonly Enclosure _enclosure;
    private readonly Referee _referee;
    private readonly Explorer _explorer;
    private readonly PolicyRun? _policy;
    private long _failures;

    public Player(Arena arena)
    {
        (_arena, _missionHours) = (arena, arena.Scenario.MissionHours);
        _enclosure = new Enclosure(arena.Scenario.Repairs, arena.Map);
        _referee = new Referee(arena.Scenario.Repairs, arena.Map);
        _explorer = new Explorer(new Enclosure(arena.Scenario.Repairs, arena.Map), _referee, _missionHours);
        _policy = arena.Scenario.Policy is { } policy ? new PolicyRun(policy, arena.LoneRepairHours) : null;
        FaultlessLowHours = _policy?.Finish(_missionHours) ?? 0;
    }

    public double FaultlessLowHours { get; }

    /// <summary>The failure that ended the last lifetime to end early.</summary>
    public Failure LastFatal { get; set; } = Failure.Never;

    public long Work => _failures + _referee.Work;

    /// <param name="explored">For importance sampling the source again, which <see cref="Population.AlwaysFails"/>; otherwise null.</param>
    public void Play(FailureSource source, Population? explored, ref SplitMix random, Tally tally)
    {
        Failure first = source.First(ref random);
        if (first.Hours <= _missionHours)
        {
            Follow(first, source, explored, ref random, tally);
            tally.EndArena();
        }
    }

    private void Follow(Failure next, FailureSource source, Population? explored, ref SplitMix random, Tally tally)
    {
        double weight = explored?.ChanceOfAny ?? 1;
        (double intact, bool alive) = (1, true);
        _enclosure.Reset();
        _policy?.Reset();
        while (next.Hours <= _missionHours && (alive || _policy is not null))
        {
            Failure failure = next;
            _failures++;
            bool isLow = _policy?.Fail(failure.Hours) ?? false;
            bool startsEpisode = alive && Reach(failure.Hours, isLow);
            if (startsEpisode && explored is not null)
            {
                _explorer.Explore(_enclosure, failure.Device, explored, weight, intact, ref random, tally);
            }

            RecordedRepair? recorded = source.LastRepair;
            next = source.Next(ref random);
            if (!alive || (startsEpisode && recorded is null && next.Hours - failure.Hours > _arena.HarmlessGapHours))
            {
                continue;
            }

            Blow blow = _referee.Strike(_enclosure, failure.Device, ref random, recorded);
            double chance = blow.IsFatal ? 1 : Hazards.ChanceOf(blow.LatentErrors);
            if (explored is null && chance > 0)
            {
                tally.AddLoss(failure.Hours, intact * chance, blow.LostBytes + (blow.LatentErrors * Tally.BlockBytes));
            }

            (intact, alive, LastFatal) = (intact * (1 - chance), !blow.IsFatal, blow.IsFatal ? failure : LastFatal);
        }

        if (_policy is not null)
        {
            tally.ExtraLowHours += weight * (_policy.Finish(_missionHours) - FaultlessLowHours);
            tally.Work += 2 * _missionHours / _arena.Scenario.Policy!.ReviewHours;
        }
    }

    /// <summary>Rebuilds go before a switch, so the form stays as it is until the enclosure is whole.</summary>
    /// <returns>Whether it is whole at that time.</returns>
    private bool Reach(double hours, bool isLow)
    {
        _enclosure.RunUntil(hours);
        if (_policy is not null && _enclosure.IsWhole)
        {
            _enclosure.Map = isLow ? _arena.LowMap : _arena.Map;
        }

        return _enclosure.IsWhole;
    }
}
