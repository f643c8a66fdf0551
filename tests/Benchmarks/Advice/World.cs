namespace XorPod.Benchmarks.Advice;

/// <summary>What really happens to an enclosure's chips, which the advisor is never told. Times are years.</summary>
/// <param name="Life">Draws a new chip's life.</param>
internal sealed record World(string Name, Func<Random, double> Life)
{
    public const int ChipsInBank = 3;

    /// <summary>Far harsher than real chips, so that thousands of lives show losses to count.</summary>
    public static IReadOnlyList<World> All { get; } =
    [
        new("Early failures", random => Weibull(random, shape: 0.6, scale: 20)),
        new("Wear-out", random => Math.Min(Weibull(random, shape: 4, scale: 10), Weibull(random, 1, 50))) { WearPerYear = 0.06 },
        new("Rot", random => Weibull(random, 1, 30)) { BadBlocksPerChipYear = 1.5 },
        new("Slow repairs", random => Weibull(random, 1, 20)) { RepairDays = 180 },
        new("Banks", random => Weibull(random, 1, 30)) { OutagesPerBankYear = 0.03, DeclaresBanks = true },
        new("Banks, undeclared", random => Weibull(random, 1, 30)) { OutagesPerBankYear = 0.03 },
    ];

    /// <summary>The share of the rating that a chip uses in a year.</summary>
    public double WearPerYear { get; init; }

    public double BadBlocksPerChipYear { get; init; }

    /// <summary>The mean. A repair takes from nothing to twice this.</summary>
    public double RepairDays { get; init; } = 30;

    public double OutagesPerBankYear { get; init; }

    /// <summary>Whether format was told of the banks.</summary>
    public bool DeclaresBanks { get; init; }

    public static double Weibull(Random random, double shape, double scale) =>
        scale * Math.Pow(-Math.Log(1 - random.NextDouble()), 1 / shape);
}
