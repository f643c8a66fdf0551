using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>
/// Importance sampling of one episode, from a failure in a whole enclosure until it is whole again. On a copy of the
/// enclosure, each next failure is forced to come in time, and the weight falls by the odds against that. The lifetime
/// itself goes on unbiased, so weights never multiply across episodes, however long the mission.
/// </summary>
internal sealed class Explorer(Enclosure copy, Referee referee, double missionHours)
{
    /// <summary>The most failures that are aimed at the time in which the worst stripes are still open, or at their accomplices.</summary>
    private const double MostAimed = 0.75;

    private readonly Accomplices _accomplices = new();

    /// <summary>Tallies an unbiased sample of the chance that the first loss falls in this episode.</summary>
    /// <param name="weight">What the lifetime so far stands for.</param>
    /// <param name="intact">The chance that no latent error has lost data yet.</param>
    public void Explore(Enclosure whole, int device, Population population, double weight, double intact, ref SplitMix random, Tally tally)
    {
        copy.CopyFrom(whole);
        for (int failures = 1; referee.Strike(copy, device, ref random) is { IsFatal: false } blow; failures++)
        {
            double latentChance = Hazards.ChanceOf(blow.LatentErrors);
            tally.AddLoss(copy.Now, weight * intact * latentChance, weight * blow.LatentErrors * Tally.BlockBytes);
            intact *= 1 - latentChance;
            (double odds, double aimed) = ForceFailure(population, mayGiveUp: failures > copy.Map.Placed.Code.Tolerance, ref random);
            if ((weight *= odds) == 0)
            {
                break;
            }

            // Every device that would be fatal counts by its share, however unlikely it is to be picked.
            (double fatalShare, double lostDevices) = (0, 0);
            referee.Danger.Survey(copy);
            foreach (int vital in referee.Danger.VitalDevices)
            {
                fatalShare += population.ShareOf(vital);
                lostDevices += population.ShareOf(vital) * referee.Danger.LostWith(vital);
            }

            tally.AddLoss(copy.Now, weight * intact * fatalShare, weight * referee.BytesOf(lostDevices, copy));
            (device, odds) = PickDevice(population, aimed, ref random);
            weight *= odds;
            population.Suppose(new Failure(copy.Now, device));
        }

        population.ForgetSupposed();
    }

    /// <summary>Moves the copy on to a failure that comes before the repairs end.</summary>
    /// <param name="mayGiveUp">Past the tolerance each failure adds less, so most paths end and the others weigh more.</param>
    /// <returns>The factor for the weight, 0 if the path ends; and the share of draws that may be aimed.</returns>
    private (double Odds, double Aimed) ForceFailure(Population population, bool mayGiveUp, ref SplitMix random)
    {
        double now = copy.Now;
        (double easedAt, double wholeAt) = referee.Foresee(copy);
        (double shortSpan, double span) = (Math.Min(easedAt, missionHours) - now, Math.Min(wholeAt, missionHours) - now);
        double hazard = span > 0 ? population.HazardBetween(now, now + span) : 0;
        double chance = Hazards.ChanceOf(hazard);
        double goOn = mayGiveUp ? Math.Sqrt(chance) : 1;
        if (hazard <= 0 || random.NextFraction() >= goOn)
        {
            return default;
        }

        // Time and device are each aimed so seldom that, even if neither is, the weight does not rise.
        double aimed = Math.Min(MostAimed, 1 - Math.Sqrt(chance / goOn));
        double rate = hazard / span;
        double shortChance = Hazards.ChanceOf(rate * shortSpan);
        double aimedInTime = shortChance > 0 ? aimed : 0;
        double within = random.NextFraction() < aimedInTime ? shortChance : chance;
        double delay = Math.Min(span, Hazards.OfChance(random.NextFraction() * within) / rate);
        double drawnDensity =
            rate * (((1 - aimedInTime) / chance) + (aimedInTime > 0 && delay <= shortSpan ? aimedInTime / shortChance : 0));
        double trueDensity = population.RateAt(now + delay) * Math.Exp((rate * delay) - population.HazardBetween(now, now + delay));
        copy.RunUntil(now + delay);
        return (copy.IsWhole ? 0 : trueDensity / drawnDensity / goOn, aimed);
    }

    private (int Device, double Odds) PickDevice(Population population, double aimed, ref SplitMix random)
    {
        ReadOnlySpan<int> targets = _accomplices.Of(copy);
        double targetShare = 0;
        foreach (int target in targets)
        {
            targetShare += population.ShareOf(target);
        }

        if (targetShare <= 0)
        {
            return (population.Pick(ref random), 1);
        }

        int device = random.NextFraction() < aimed
            ? Among(targets, random.NextFraction() * targetShare, population)
            : population.Pick(ref random);
        return (device, 1 / (1 - aimed + (aimed * targets.Count(device) / targetShare)));
    }

    private static int Among(ReadOnlySpan<int> targets, double draw, Population population)
    {
        int index = 0;
        while (index < targets.Length - 1 && (draw -= population.ShareOf(targets[index])) >= 0)
        {
            index++;
        }

        return targets[index];
    }
}
