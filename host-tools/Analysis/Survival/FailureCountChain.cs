using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Survival;

/// <summary>
/// The papers' chain, with one state for each number of failed devices. Every failed device is under repair at
/// once, and one more failure loses data as often as the robustness table says.
/// </summary>
internal sealed class FailureCountChain
{
    public const int MaxStates = 300;

    private const double Negligible = 1e-12;

    private readonly int _devices;
    private readonly string _name;
    private readonly List<(double Fatal, double Survived)> _nextFailure = [];

    /// <param name="lossOf">Picks a sampled row's estimate, or one end of its interval.</param>
    public FailureCountChain(RobustnessTable table, Func<RobustnessRow, double> lossOf)
    {
        _devices = table.Model.DeviceCount;
        _name = table.Model.Name;
        (double lost, double alive) = (0, 1);
        foreach (RobustnessRow row in table.Rows.Skip(1).TakeWhile(_ => alive > Negligible * Negligible))
        {
            double nextLost = Math.Max(lost, lossOf(row));
            double nextAlive = Math.Min(alive, nextLost == row.LossProbability ? row.Robustness : 1 - nextLost);

            // The difference is taken between whichever pair of numbers is small, and so accurate.
            _nextFailure.Add(((lost < 0.5 ? nextLost - lost : alive - nextAlive) / alive, nextAlive / alive));
            (lost, alive) = (nextLost, nextAlive);
        }
    }

    public MarkovChain At(double failuresPerHour, double mttrHours)
    {
        var chain = new MarkovChain(StatesThatMatter(failuresPerHour * mttrHours));
        for (int failed = 0; failed < chain.Loss; failed++)
        {
            double rate = (_devices - failed) * failuresPerHour;
            chain.Add(failed, chain.Loss, rate * _nextFailure[failed].Fatal);
            chain.Add(failed, failed + 1, rate * _nextFailure[failed].Survived);
            if (failed > 0)
            {
                chain.Add(failed, failed - 1, failed / mttrHours);
            }
        }

        return chain;
    }

    // Going past the last state kept counts as loss, so the chain ends where that adds nothing to the result.
    private int StatesThatMatter(double failuresPerRepair)
    {
        double occupancy = 1;
        double lossFlow = 0;
        for (int failed = 0; failed < MaxStates; failed++)
        {
            double flow = occupancy * (_devices - failed);
            lossFlow += flow * _nextFailure[failed].Fatal;
            double upwardFlow = flow * _nextFailure[failed].Survived;
            if (failed + 1 == _nextFailure.Count || upwardFlow < Negligible * lossFlow || upwardFlow == 0)
            {
                return failed + 1;
            }

            occupancy = upwardFlow * failuresPerRepair / (failed + 1);
        }

        throw new ArgumentException(
            $"At these rates {_name} can have over {MaxStates} devices down at once, the limit of the Markov chain. "
                + "Analyse fewer groups or a shorter repair time.");
    }
}
