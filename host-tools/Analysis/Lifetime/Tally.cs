using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>Sums over some trials. A trial is one lifetime of each of its arenas, and loses data if any of them does.</summary>
internal sealed class Tally(double missionHours)
{
    public const int Periods = 50;

    /// <summary>The size of the block that one latent error costs.</summary>
    public const int BlockBytes = 4096;

    private readonly double[] _arenaIn = new double[Periods];
    private readonly double[] _trialBy = new double[Periods];
    private bool _arenaHasLoss;

    public long Trials { get; private set; }

    public Moments Losses { get; private set; }

    public double LostBytes { get; private set; }

    /// <summary>The hours at the lower tolerance, beyond those of a lifetime with no failure.</summary>
    public double ExtraLowHours { get; set; }

    public double Work { get; set; }

    /// <summary>The losses by the end of each equal part of the mission.</summary>
    public double[] LossesBy { get; } = new double[Periods];

    /// <param name="chance">That the arena's first loss comes at this time.</param>
    public void AddLoss(double hours, double chance, double bytes)
    {
        _arenaIn[Math.Min((int)(Periods * hours / missionHours), Periods - 1)] += chance;
        _arenaHasLoss |= chance > 0;
        LostBytes += bytes;
    }

    public void EndArena()
    {
        double soFar = 0;
        for (int period = 0; _arenaHasLoss && period < Periods; period++)
        {
            (_trialBy[period], _arenaIn[period]) = (Hazards.Either(_trialBy[period], soFar += _arenaIn[period]), 0);
        }

        _arenaHasLoss = false;
    }

    public void EndTrial()
    {
        double loss = _trialBy[^1];
        (Trials, Losses) = (Trials + 1, Losses.Plus(loss));
        for (int period = 0; loss != 0 && period < Periods; period++)
        {
            (LossesBy[period], _trialBy[period]) = (LossesBy[period] + _trialBy[period], 0);
        }
    }

    public void Add(Tally other)
    {
        (Trials, Losses) = (Trials + other.Trials, Losses.Plus(other.Losses));
        (LostBytes, ExtraLowHours, Work) = (LostBytes + other.LostBytes, ExtraLowHours + other.ExtraLowHours, Work + other.Work);
        for (int period = 0; period < Periods; period++)
        {
            LossesBy[period] += other.LossesBy[period];
        }
    }
}
