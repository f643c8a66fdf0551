using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Survival;

/// <summary>
/// An upper bound on the losses per hour of one form of a layout. It adds up, over every fatal set of devices, how often the set
/// is completed. Sets overlap, so the sum is too high, by little while losses are rare. Only the mean of the repair times matters.
/// </summary>
internal sealed class LossBound
{
    /// <summary>Where a term is this small beside the sum, the later ones are left out.</summary>
    private const double Negligible = 1e-9;

    private readonly int _devices;
    private readonly int _tolerance;
    private readonly double[] _fatalSets;
    private readonly double[] _fatalShareAfterBank;

    /// <param name="fatalShareAfterBank">The share of losses with a bank and 0, 1, 2... more devices. Any more count as fatal.</param>
    public LossBound(LayoutModel model, IEnumerable<double>? fatalShareAfterBank = null)
    {
        (_devices, _tolerance) = (model.DeviceCount, model.Tolerance);
        _fatalSets = [.. RobustnessTable.Quick(model).Rows.Select(row => row.High * (double)Binomials.Choose(_devices, row.Failures))];
        _fatalShareAfterBank = [.. fatalShareAfterBank ?? []];
    }

    public double PerHour(in Threats threats)
    {
        double losses = 0;
        for (int size = 1; size < _fatalSets.Length; size++)
        {
            double term = _fatalSets[size] > 0 ? _fatalSets[size] * Completions(size, threats) : 0;
            losses += term;
            if (term < Negligible * losses)
            {
                break;
            }
        }

        double strikes = threats.BankRate + threats.JointRate;
        if (strikes == 0)
        {
            return losses;
        }

        // Another device matters if it is out when the blow falls, or goes out before the repair ends. A second blow is fatal.
        double outShare = (2 * threats.FailureRate * threats.RepairHours)
            + (threats.LatentRate * (threats.ScrubHours + threats.RepairHours));
        double[] survived = new double[Math.Max(0, _tolerance - threats.JointDevices + 1)];
        return losses + (strikes * Math.Min(1, strikes * threats.RepairHours))
            + (threats.BankRate * FatalShare(_fatalShareAfterBank, outShare))
            + (threats.JointRate * FatalShare(survived, outShare));
    }

    /// <summary>How often the last device of one set goes out, over each way to split the set into dead devices and bad blocks.</summary>
    private static double Completions(int size, in Threats threats)
    {
        double deadShare = threats.FailureRate * threats.RepairHours;
        double badBeforeScrub = threats.LatentRate * threats.ScrubHours;
        double rate = size * threats.FailureRate * Math.Pow(deadShare, size - 1);
        double ways = 1;
        for (int bad = 1; bad <= size && threats.LatentRate > 0; bad++)
        {
            // Bad blocks pile up evenly between scrubs, so that j of them are there with 1 / (j + 1) of their chance at a scrub.
            int dead = size - bad;
            ways *= (dead + 1.0) / bad;
            double othersInItsBand = Math.Pow(badBeforeScrub / threats.Bands, bad - 1);
            double byDeath = dead == 0 ? 0 : dead * threats.FailureRate * Math.Pow(deadShare, dead - 1) * badBeforeScrub / (bad + 1);
            double byBadBlock = Math.Pow(deadShare, dead) * threats.LatentRate;
            rate += ways * othersInItsBand * (byDeath + byBadBlock);
        }

        return rate;
    }

    /// <summary>The chance that a blow loses data, from the share of losses with each number of further devices out.</summary>
    private double FatalShare(double[] shares, double outShare)
    {
        double fatal = 0;
        double chance = 1;
        for (int more = 0; more < shares.Length; more++)
        {
            fatal += chance * shares[more];
            chance *= outShare * (_devices - more) / (more + 1);
        }

        return Math.Min(1, fatal + chance);
    }
}
