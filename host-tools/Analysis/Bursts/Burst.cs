using XorPod.Analysis.Placement;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Bursts;

/// <summary>
/// Some devices, drawn at random from all the enclosures, fail. Once the number in each enclosure is given, the
/// enclosures are independent. So only one is ever counted or simulated, for each number that it is likely to get.
/// </summary>
internal sealed record Burst(PlacedLayout Placed, int Enclosures, int Failures)
{
    public const int MaxFailures = 2_000;

    /// <summary>Null for one instant.</summary>
    public BurstWindow? Window { get; init; }

    public Estimate Loss(Effort effort)
    {
        Check();

        // Separate groups are simulated as so many small enclosures.
        PlacedLayout part = Window?.Repairs.IndependentPart(Placed) ?? Placed;
        long parts = (long)Enclosures * Placed.Devices / part.Devices;
        bool splits = Placed.Devices % part.Devices == 0 && parts <= int.MaxValue;
        return (splits ? this with { Placed = part, Enclosures = (int)parts } : this).Solve(effort);
    }

    public Estimate InAllEnclosures(LossCurve one) => one.Times(Enclosures, Failures).ByFailures[Failures];

    private Estimate Solve(Effort effort)
    {
        var instant = new InstantLoss(Placed, Failures);
        LossCurve known = LossCurve.Of(Placed.Devices, Failures, failures =>
            (Window is null || failures <= Placed.Code.Tolerance ? instant.ByFormula(failures) : null) ?? Estimate.Unknown);
        List<(int Failures, double Chance)> open = LikelyAndOpen(known);
        if (Window is null)
        {
            open.ForEach(stratum => known.ByFailures[stratum.Failures] = instant.ByCounting(stratum.Failures) ?? Estimate.Unknown);
            open.RemoveAll(stratum => known.ByFailures[stratum.Failures].IsExact);
        }

        return open.Count == 0 ? InAllEnclosures(known) : new BurstSampler(this, known, open, effort).Run();
    }

    private List<(int Failures, double Chance)> LikelyAndOpen(LossCurve known)
    {
        var chances = new double[known.ByFailures.Length];
        Hypergeometric.Split(Placed.Devices, (Enclosures - 1.0) * Placed.Devices, Failures, chances);
        List<(int Failures, double Chance)> open =
            [.. chances.Select((chance, failures) => (Failures: failures, chance))
                .Where(stratum => known.ByFailures[stratum.Failures] == Estimate.Unknown)];

        // The rest stay unknown, which the upper end of the interval counts as certain loss.
        double leastChance = 1e-13 * open.Select(stratum => stratum.Chance).DefaultIfEmpty().Max();
        return open.FindAll(stratum => stratum.Chance > leastChance);
    }

    private void Check()
    {
        PlacedLayout.CheckEnclosures(Enclosures);
        long devices = (long)Enclosures * Placed.Devices;
        if (Failures < 0 || Failures > Math.Min(devices, MaxFailures))
        {
            throw new ArgumentException(devices < MaxFailures
                ? $"The number of failures must be from 0 to the {devices:N0} devices that there are, not {Failures}."
                : $"The number of failures must be from 0 to the limit of {MaxFailures:N0}, not {Failures}.");
        }
    }
}
