using XorPod.Analysis.Repairs;
using XorPod.Analysis.Robustness;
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

    /// <returns>An unbiased sample of the chance of loss.</returns>
    public double Play(FailureSource source, ref SplitMix random, Tally tally) =>
        source.First(ref random) is var first && first.Hours <= _missionHours ? Follow(first, source, explored: null, ref random, tally) : 0;

    /// <summary>The same by importance sampling, for a population that <see cref="Population.AlwaysFails"/>.</summary>
    public double Explore(Population population, ref SplitMix random, Tally tally) =>
        population.First(ref random) is var first && first.Hours <= _missionHours ? Follow(first, population, population, ref random, tally) : 0;

    private double Follow(Failure next, FailureSource source, Population? explored, ref SplitMix random, Tally tally)
    {
        double weight = explored?.ChanceOfAny ?? 1;
        (double loss, double intact, bool alive) = (0, 1, true);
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
                loss += _explorer.LossOfEpisode(_enclosure, failure.Device, explored, weight, intact, ref random, tally);
            }

            next = source.Next(ref random);
            if (!alive || (startsEpisode && next.Hours - failure.Hours > _arena.HarmlessGapHours))
            {
                continue;
            }

            Blow blow = _referee.Strike(_enclosure, failure.Device, ref random);
            double chance = blow.IsFatal ? 1 : Hazards.ChanceOf(blow.LatentErrors);
            if (explored is null && chance > 0)
            {
                loss += tally.AddLoss(failure.Hours, intact * chance, blow.LostBytes + (blow.LatentErrors * Tally.BlockBytes));
            }

            (intact, alive, LastFatal) = (intact * (1 - chance), !blow.IsFatal, blow.IsFatal ? failure : LastFatal);
        }

        if (_policy is not null)
        {
            tally.ExtraLowHours += weight * (_policy.Finish(_missionHours) - FaultlessLowHours);
            tally.Work += 2 * _missionHours / _arena.Scenario.Policy!.ReviewHours;
        }

        return loss;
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
