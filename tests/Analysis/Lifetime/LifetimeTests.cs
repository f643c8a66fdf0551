using XorPod.Analysis.Fitting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Lifetime;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;
using XorPod.Analysis.Survival;

namespace XorPod.Analysis.Tests.Lifetime;

public class LifetimeTests
{
    private const double Year = 8766;

    private static readonly RepairRules Disks = new(20e12, 10e6);
    private static readonly Effort Quick = new() { RelativeError = 0.1 };

    public static TheoryData<string> Hardships => ["xor", "complete", "draid", "spares", "latent", "infants", "wear", "policy"];

    [Theory]
    [InlineData("raid:1x8+2", 3e3, 100, "Plain")]
    [InlineData("raid:1x8+2", 3e3, 100, "Importance")]
    [InlineData("raid:1x8+2", 1.5e7, 24, "Auto")]
    [InlineData("raid:1x4+4", 1e5, 24, "Auto")]
    [InlineData("raid:20x6+1", 1e6, 24, "Auto")]
    [InlineData("mirror-declustered:3", 1e9, 10, "Auto")]
    public void The_simulation_agrees_with_the_chain_where_that_is_exact(string spec, double mttfHours, double mttrHours, string method)
    {
        PlacedLayout placed = Place(spec);
        double ofOneGroup = SurvivalCalculator.Compute(placed.Code, mttfHours, mttrHours, Year).LossProbability;

        Estimate loss = LifetimeSampler.Run(
            new Scenario(placed, Disks with { MttrHours = mttrHours }, Year) { Enclosures = 3 },
            Steady(mttfHours),
            Quick,
            Enum.Parse<SamplingMethod>(method)).Loss;

        Assert.InRange(Hazards.InAnyOf(3 * placed.Devices / placed.Width, ofOneGroup), loss.Low, loss.High);
        Assert.InRange(loss.RelativeError, 0, 0.1);
    }

    [Fact]
    public void A_rare_loss_of_an_xor_layout_is_that_of_its_27_smallest_fatal_sets()
    {
        const double Rate = 1e-7;

        // Any of the four may fail last, and must find the other three within their repairs.
        double expected = 27 * 4 * Rate * Math.Pow(Rate * 10, 3) * Year;
        Estimate loss =
            LifetimeSampler.Run(new Scenario(Place("punctured:3"), new RepairRules(36_000, 1), Year), Steady(1 / Rate), Quick).Loss;

        Assert.InRange(expected, loss.Low, loss.High);
    }

    [Fact]
    public void The_benchmark_agrees_with_the_public_simulator_and_loses_a_third_of_three_disks()
    {
        var laws = new DeviceLaws([LifeLaw.Of(FailureRate.FromYearlyPercent(5), Year)]);

        LifetimeResult result = LifetimeSampler.Run(new Scenario(Place("raid:10x8+2"), Disks, Year), laws, new Effort());

        Estimate published = Estimate.OfTrials(82, 40_000);
        Assert.InRange(result.Loss.Value, published.Low, published.High);
        Assert.Equal(1, result.ExpectedBytesLost / result.Loss.Value / (0.8 * 20e12), 0.05);
        Assert.Equal(result.Loss.Value, result.LossOverTime[^1], 12);
        Assert.Equal(0.48, result.LossOverTime[24] / result.Loss.Value, 0.04);
    }

    [Theory]
    [MemberData(nameof(Hardships))]
    public void Importance_sampling_agrees_with_plain_sampling(string hardship)
    {
        (Scenario scenario, DeviceLaws laws) = Facing(hardship);

        LifetimeResult plain = LifetimeSampler.Run(scenario, laws, Quick, SamplingMethod.Plain);
        LifetimeResult explored = LifetimeSampler.Run(scenario, laws, Quick, SamplingMethod.Importance);

        Assert.Equal(1, explored.Loss.Value / plain.Loss.Value, 0.14);
        Assert.Equal(1, explored.ExpectedBytesLost / plain.ExpectedBytesLost, 0.25);
        Assert.Equal(plain.LowShare, explored.LowShare, 0.03);
    }

    [Theory]
    [InlineData("spares")]
    [InlineData("infants")]
    [InlineData("policy")]
    public void A_seed_gives_the_same_result_on_any_number_of_threads(string hardship)
    {
        (Scenario scenario, DeviceLaws laws) = Facing(hardship);
        (Estimate, double, long, double) Run(int threads, int seed)
        {
            LifetimeResult result = LifetimeSampler.Run(
                scenario,
                laws,
                new Effort { Threads = threads, Seed = seed, Trials = 1500 },
                SamplingMethod.Importance);
            return (result.Loss, result.ExpectedBytesLost, result.Trials, result.LowShare);
        }

        Assert.Equal(Run(threads: 1, seed: 4), Run(threads: 7, seed: 4));
        Assert.NotEqual(Run(threads: 1, seed: 4), Run(threads: 1, seed: 5));
    }

    [Theory]
    [InlineData("Plain")]
    [InlineData("Importance")]
    public void With_no_repairs_a_mirror_is_lost_when_both_of_its_own_laws_have_struck(string method)
    {
        FittedLife[] lives = [new(0.5, 40 * Year), new(3, 3 * Year), new(1, 4 * Year), new(2, 2 * Year)];
        double Fails(int device) => 1 - Math.Exp(lives[device].CumulativeHazard(Year) - lives[device].CumulativeHazard(2 * Year));
        var scenario = new Scenario(Place("mirror:1"), Disks with { DetectionHours = 2 * Year }, Year) { Enclosures = 2 };

        Estimate loss = LifetimeSampler.Run(
            scenario,
            DeviceLaws.Of(lives, startAgeHours: Year, Year),
            new Effort(),
            Enum.Parse<SamplingMethod>(method)).Loss;

        Assert.InRange(Hazards.Either(Fails(0) * Fails(1), Fails(2) * Fails(3)), loss.Low, loss.High);
    }

    [Fact]
    public void A_replacement_is_new()
    {
        var scenario = new Scenario(Place("raid:1x99+1"), Disks, 10.5 * Year);

        FailureTrace trace =
            FailureTrace.Draw(scenario, DeviceLaws.Of([new(20, Year)], 0, 10.5 * Year), traces: 1, seed: 1, mostRows: 10_000);

        Assert.All(trace.Rows.CountBy(row => row.Device), failures => Assert.InRange(failures.Value, 10, 11));
    }

    [Fact]
    public void An_interruption_gives_the_estimate_so_far()
    {
        (Scenario scenario, DeviceLaws laws) = Facing("xor");
        using var interruption = new CancellationTokenSource();

        LifetimeResult result = LifetimeSampler.Run(
            scenario,
            laws,
            new Effort { Trials = long.MaxValue, Interruption = interruption.Token, Progress = _ => interruption.Cancel() },
            SamplingMethod.Importance);

        Assert.InRange(result.Trials, 1, 10_000);
        Assert.InRange(result.Loss.Value, 0.001, 1);
    }

    private static (Scenario, DeviceLaws) Facing(string hardship)
    {
        LayoutModel low = LayoutSpec.Parse("punctured:3").At(2);
        return hardship switch
        {
            "xor" => (new(Place("punctured:3"), Disks, Year), Steady(6e3)),
            "complete" => (new(Place("raid:1x4+2", PlacementKind.Complete, 20), Disks with { DetectionHours = 20 }, Year), Steady(1.2e4)),
            "draid" => (new(Place("sspiral:3,2", PlacementKind.Draid, 14), Disks with { CriticalFirst = false }, Year), Steady(1.5e4)),
            "spares" =>
                (new(Place("raid:1x2+2", PlacementKind.OSodp, 16), Disks with { Spares = 1, ReplacementHours = 700 }, Year), Steady(2e4)),
            "latent" => (new(Place("raid:2x8+2"), Disks with { LatentErrorHours = 1e4, ScrubHours = 720 }, Year), Steady(5e4)),
            "infants" => (new(Place("raid:1x8+2"), Disks, Year), DeviceLaws.Of([new(0.4, 5 * Year)], 0, Year)),
            "wear" => (new(Place("raid:1x8+2"), Disks, Year), DeviceLaws.Of([new(4, 2.5 * Year)], 1.5 * Year, Year)),
            _ => (
                new(Place("punctured:3"), Disks, Year) { Policy = new(low, ReviewHours: 720, record => record.Failures < 8) },
                Steady(1.2e4)),
        };
    }

    private static DeviceLaws Steady(double mttfHours) => new([LifeLaw.Of(FailureRate.FromMttf(mttfHours), Year)]);

    private static PlacedLayout Place(string spec, PlacementKind kind = PlacementKind.Fixed, int? devices = null) =>
        PlacedLayout.Of(LayoutSpec.Parse(spec).At(), kind, devices);
}
