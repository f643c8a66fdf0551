using XorPod.Analysis.Repairs;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>
/// Importance sampling of one episode, from a failure in a whole enclosure until it is whole again. On a copy of the
/// enclosure, each next failure is forced to come in time, and the weight falls by the odds against that. The lifetime
/// itself goes on unbiased, so weights never multiply across episodes, however long the mission.
/// </summary>
internal sealed class Explorer(Enclosure copy, Referee referee, double missionHours)
{
    /// <summary>The most failures that are aimed at the short time in which the worst stripes are still open.</summary>
    private const double MostAimed = 0.75;

    /// <param name="weight">What the lifetime so far stands for.</param>
    /// <param name="intact">The chance that no latent error has lost data yet.</param>
    /// <returns>An unbiased sample of the chance that the first loss falls in this episode.</returns>
    public double LossOfEpisode(Enclosure whole, int device, Population population, double weight, double intact, ref SplitMix random, Tally tally)
    {
        copy.CopyFrom(whole);
        double loss = 0;
        for (int failures = 1; referee.Strike(copy, device, ref random) is { IsFatal: false } blow; failures++)
        {
            double latentChance = Hazards.ChanceOf(blow.LatentErrors);
            loss += tally.AddLoss(copy.Now, weight * intact * latentChance, weight * blow.LatentErrors * Tally.BlockBytes);
            intact *= 1 - latentChance;
            (double odds, double chance) = ForceFailure(population, mayGiveUp: failures > copy.Map.Placed.Code.Tolerance, ref random);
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

            loss += tally.AddLoss(copy.Now, weight * intact * fatalShare, weight * referee.BytesOf(lostDevices, copy));
            (device, odds) = PickDevice(population, Math.Sqrt(chance), ref random);
            weight *= odds;
            population.Suppose(new Failure(copy.Now, device));
        }

        population.ForgetSupposed();
        return loss;
    }

    /// <summary>Moves the copy on to a failure that comes before the repairs end.</summary>
    /// <param name="mayGiveUp">Past the tolerance each failure adds less, so most paths end and the others weigh more.</param>
    /// <returns>The factor for the weight, 0 if the path ends; and how likely a failure was by itself.</returns>
    private (double Odds, double Chance) ForceFailure(Population population, bool mayGiveUp, ref SplitMix random)
    {
        double now = copy.Now;
        (double easedAt, double wholeAt) = referee.Foresee(copy);
        (double shortSpan, double span) = (Math.Min(easedAt, missionHours) - now, Math.Min(wholeAt, missionHours) - now);
        double hazard = span > 0 ? population.HazardBetween(now, now + span) : 0;
        double chance = Hazards.ChanceOf(hazard);
        double goOn = mayGiveUp ? Math.Min(1, 2 * Math.Sqrt(chance)) : 1;
        if (hazard <= 0 || random.NextFraction() >= goOn)
        {
            return default;
        }

        // The delay is drawn at the mean rate. Aiming no more often than this keeps the factor from rising above 1.
        double rate = hazard / span;
        double shortChance = Hazards.ChanceOf(rate * shortSpan);
        double aimed = shortChance > 0 ? Math.Min(MostAimed, 1 - chance) : 0;
        double within = random.NextFraction() < aimed ? shortChance : chance;
        double delay = Math.Min(span, Hazards.OfChance(random.NextFraction() * within) / rate);
        double drawnDensity = rate * (((1 - aimed) / chance) + (aimed > 0 && delay <= shortSpan ? aimed / shortChance : 0));
        double trueDensity = population.RateAt(now + delay) * Math.Exp((rate * delay) - population.HazardBetween(now, now + delay));
        copy.RunUntil(now + delay);
        return (copy.IsWhole ? 0 : trueDensity / drawnDensity / goOn, chance);
    }

    /// <summary>The failure of a device that is down changes nothing, so most such picks are taken back.</summary>
    private (int Device, double Odds) PickDevice(Population population, double keptDown, ref SplitMix random)
    {
        double downShare = 0;
        foreach (int device in copy.Down)
        {
            downShare += population.ShareOf(device);
        }

        // If hardly any other device can fail, a fair pick would take for ever.
        keptDown = downShare > 0.99 ? Math.Max(keptDown, 0.01) : keptDown;
        double kept = Math.Max(0, 1 - downShare) + (downShare * keptDown);
        while (true)
        {
            int device = population.Pick(ref random);
            if (!copy.IsDown(device))
            {
                return (device, kept);
            }

            if (random.NextFraction() < keptDown)
            {
                return (device, kept / keptDown);
            }
        }
    }
}
