using XorPod.Analysis.Placement;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Bursts;

/// <summary>The loss in one enclosure from failures at one instant, where it can be had without sampling the enclosure.</summary>
internal sealed class InstantLoss(PlacedLayout placed, int mostFailures)
{
    /// <summary>Seats visited, about a tenth of a second's worth.</summary>
    private const double EnumerationBudget = 1e7;

    private const int MostZeroSumWork = 30_000_000;

    private readonly Lazy<bool> _singleOverlap = new(() => TableQuality.Of(placed.Table!).StripesetsPerPair.Max <= 1);
    private LossCurve? _separate;

    public Estimate? ByFormula(int failures)
    {
        int tolerance = placed.Code.Tolerance;
        return placed.Table switch
        {
            _ when failures <= tolerance => Estimate.Exactly(0),
            null => Estimate.Exactly(1),
            { Kind: PlacementKind.Fixed } table => (_separate ??= Separate(table.Stripesets.Length)).ByFailures[failures],

            // Two stripesets that share one device cannot both be lost to so few failures, so their chances add up.
            var table when failures <= 2 * tolerance && _singleOverlap.Value =>
                Sum(table.Stripesets.Length, Separate(1).ByFailures[failures]),
            _ => null,
        };
    }

    public Estimate? ByCounting(int failures)
    {
        StripesetTable table = placed.Table!;
        double sets = Subsets.Count(placed.Devices, failures);
        if (sets * failures * table.SeatsOf(0).Length > EnumerationBudget)
        {
            return failures == placed.Code.Tolerance + 1 ? BySmallestFatalSets(table, sets) : null;
        }

        var trial = new InstantTrial(placed.Code, table);
        return Estimate.Exactly(Subsets.All(placed.Devices, failures).Count(failed => trial.LosesData(failed)) / sets);
    }

    private static Estimate Sum(int terms, Estimate each) => new(terms * each.Value, terms * each.Low, Math.Min(1, terms * each.High));

    /// <summary>Carries the layout's smallest fatal sets through every stripeset, and counts the different sets of devices.</summary>
    private Estimate? BySmallestFatalSets(StripesetTable table, double sets)
    {
        int size = placed.Code.Tolerance + 1;
        if (size > 6
            || ZeroSumSets.Of(placed.Code, size) is not { } fatal
            || (long)fatal.Count * table.Stripesets.Length * size > MostZeroSumWork)
        {
            return null;
        }

        HashSet<long> distinct = [];
        Span<int> devices = stackalloc int[size];
        foreach (int[] stripeset in table.Stripesets)
        {
            foreach (int[] positions in fatal)
            {
                for (int index = 0; index < size; index++)
                {
                    devices[index] = stripeset[positions[index]];
                }

                devices.Sort();
                long key = 0;
                foreach (int device in devices)
                {
                    key = (key * (table.Devices + 1)) + device;
                }

                distinct.Add(key);
            }
        }

        return Estimate.Exactly(distinct.Count / sets);
    }

    /// <summary>Stripesets that share no device, among devices that hold nothing.</summary>
    private LossCurve Separate(int stripesets)
    {
        IReadOnlyList<RobustnessRow> rows = RobustnessTable.Quick(placed.Code).Rows;
        LossCurve one = LossCurve.Of(placed.Width, mostFailures, failures =>
            failures < rows.Count
                ? new Estimate(rows[failures].LossProbability, rows[failures].Low, rows[failures].High)
                : Estimate.Exactly(1));
        LossCurve idle = LossCurve.Of(placed.Devices - (stripesets * placed.Width), mostFailures, _ => Estimate.Exactly(0));
        return one.Times(stripesets, mostFailures).Beside(idle, mostFailures);
    }
}
