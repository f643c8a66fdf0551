using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Lifetime;

/// <summary>Sums over some lifetimes.</summary>
internal sealed class Tally(double missionHours)
{
    public const int Periods = 50;

    /// <summary>The size of the block that one latent error costs.</summary>
    public const int BlockBytes = 4096;

    public long Trials { get; private set; }

    public Moments Losses { get; private set; }

    public double LostBytes { get; set; }

    /// <summary>The hours at the lower tolerance, beyond those of a lifetime with no failure.</summary>
    public double ExtraLowHours { get; set; }

    public double Work { get; set; }

    /// <summary>The arenas' first losses, in each equal part of the mission.</summary>
    public double[] LossByPeriod { get; } = new double[Periods];

    public void AddTrial(double loss) => (Trials, Losses) = (Trials + 1, Losses.Plus(loss));

    /// <returns>The chance, for the caller's sum.</returns>
    public double AddLoss(double hours, double chance, double bytes)
    {
        LossByPeriod[Math.Min((int)(Periods * hours / missionHours), Periods - 1)] += chance;
        LostBytes += bytes;
        return chance;
    }

    public void Add(Tally other)
    {
        (Trials, Losses) = (Trials + other.Trials, Losses.Plus(other.Losses));
        (LostBytes, ExtraLowHours, Work) = (LostBytes + other.LostBytes, ExtraLowHours + other.ExtraLowHours, Work + other.Work);
        for (int period = 0; period < Periods; period++)
        {
            LossByPeriod[period] += other.LossByPeriod[period];
        }
    }
}
