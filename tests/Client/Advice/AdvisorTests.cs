using XorPod.Analysis.Fitting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Survival;
using XorPod.Client.Advice;
using XorPod.Core;
using XorPod.Core.Health;
using Xunit.Abstractions;

namespace XorPod.Client.Tests.Advice;

/// <summary>The decision alone, for 21 chips whose blocks never go bad.</summary>
public class AdvisorTests(ITestOutputHelper output)
{
    private const int Chips = 21;
    private const double Year = 8766;
    private const double Month = Year / 12;

    private static readonly LayoutSpec Layout = LayoutSpec.Parse("punctured:3");
    private static readonly AdviceGoal Goal = new();

    [Fact]
    public void The_nines_are_just_below_the_Markov_chains_at_the_upper_bound_of_the_rate()
    {
        Recommendation advice = Decide(Served(3 * Year) with { Failures = 1 });

        // Half the 95% point of chi-squared with four degrees of freedom.
        double mttfHours = Chips * 3 * Year / 4.743865;
        Assert.All(advice.Options, option =>
            Assert.InRange(
                SurvivalCalculator.Compute(Layout.At(option.Tolerance), mttfHours, 24, 5 * Year).Nines - option.Nines.Value, 0, 0.02));
        Assert.Equal((2, AdviceDriver.Service), (advice.Tolerance, advice.Driver));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Without_service_the_nines_are_unknown_and_the_advice_is_three(int tolerance)
    {
        Recommendation advice = Decide(Served(0) with { Tolerance = tolerance });

        Assert.Equal(3, advice.Tolerance);
        Assert.Contains("unknown", advice.Reasons[0]);
        Assert.All(advice.Options, option => Assert.Null(option.Nines));
    }

    [Fact]
    public void The_wait_that_it_names_is_the_wait_that_it_takes()
    {
        int release = Enumerable.Range(1, 60).First(months => Decide(Served(months * Month)).Tolerance == 2);

        Assert.Contains($"About {release - 6} more months", Decide(Served(6 * Month)).Reasons[0]);
    }

    [Fact]
    public void Each_doubt_holds_an_otherwise_proven_array_at_three_and_is_named()
    {
        ServiceEvidence proven = Served(8 * Year);
        ServiceEvidence WithChip(ChipEvidence chip) => proven with { Chips = [chip, .. proven.Chips.Skip(1)] };
        (ServiceEvidence Evidence, AdviceDriver Driver)[] doubts =
        [
            (WithChip(new(0, null, BurnInVerdict.Good, 8 * Year)), AdviceDriver.Rating),
            (WithChip(new(0, 0, BurnInVerdict.Suspect, 8 * Year)), AdviceDriver.BurnIn),
            (proven with { CondemnedChips = 12 }, AdviceDriver.BurnIn),
            (proven with { Failures = 12 }, AdviceDriver.Failures),
            (proven with { Failures = 2, FailuresInWindow = 2 }, AdviceDriver.Failures),
            (Served(8 * Year, wear: 0.68), AdviceDriver.Wear),
            (WithChip(new(0, 0.71, BurnInVerdict.Good, 8 * Year)), AdviceDriver.Wear),
            (proven with { Failures = 3, FailuresInYear = 3 }, AdviceDriver.Failures),
            (proven with { Trigger = Trigger.Errors }, AdviceDriver.Policy),
            (proven with { State = PodState.Degraded }, AdviceDriver.State),
            (proven with { HoursSinceSwitch = Month }, AdviceDriver.RecentSwitch),
        ];

        Assert.Equal(2, Decide(proven).Tolerance);
        Assert.Equal(
            doubts.Select(doubt => (3, doubt.Driver)),
            doubts.Select(doubt => Decide(doubt.Evidence)).Select(advice => (advice.Tolerance, advice.Driver)));
    }

    [Fact]
    public void A_missing_burn_in_reads_unknown_and_delays_the_release()
    {
        int Release(BurnInVerdict burnIn) =>
            Enumerable.Range(1, 200).First(weeks => Decide(Served(weeks * 168, burnIn: burnIn)).Tolerance == 2);

        Assert.InRange(Release(BurnInVerdict.Unknown) - Release(BurnInVerdict.Good), 4, 5);
        Assert.StartsWith(
            "unknown",
            Decide(Served(Year, burnIn: BurnInVerdict.Unknown)).Findings.Single(finding => finding.Input == AdviceDriver.BurnIn).Text);
    }

    [Fact]
    public void A_recent_rise_in_the_pace_of_wear_brings_the_switch_forward()
    {
        ServiceEvidence steady = Served(6 * Year, wear: 0.4) with { Tolerance = 2 };

        Recommendation hurried = Decide(steady with { WearHistory = [new(6 * Year - Month, 0.25)] });

        Assert.Equal(2, Decide(steady).Tolerance);
        Assert.Equal((3, AdviceDriver.Wear), (hurried.Tolerance, hurried.Driver));
    }

    [Fact]
    public void Whatever_is_released_stays_released_after_one_more_failure()
    {
        ServiceEvidence[] released =
        [
            .. from failures in Enumerable.Range(0, 8)
               from months in Enumerable.Range(1, 100)
               let evidence = Served(months * Month) with { Failures = failures }
               where Decide(evidence).Tolerance == 2
               select evidence with { Tolerance = 2, HoursSinceSwitch = 0, Failures = failures + 1, FailuresInWindow = 1 },
        ];

        Assert.InRange(released.Length, 100, 700);
        Assert.All(released, evidence => Assert.Equal(2, Decide(evidence).Tolerance));
    }

    // The target is met up to 13.7% a year. The middle batch sits near the bar, where flapping is likeliest.
    [Theory]
    [InlineData(0.01, 38, 40)]
    [InlineData(0.07, 5, 35)]
    [InlineData(0.30, 0, 0)]
    public void Over_ten_years_of_monthly_advice_batches_are_told_apart_with_few_switches(
        double yearlyRate,
        int leastReleased,
        int mostReleased)
    {
        var random = new Random(1);

        int[] switches = [.. Enumerable.Range(0, 40).Select(_ => SwitchesInTenYears(random, yearlyRate))];

        output.WriteLine($"Released: {switches.Count(count => count > 0)} of {switches.Length}. "
            + $"Switches: {switches.Average():0.00} on average, {switches.Max()} at most.");
        Assert.InRange(switches.Count(count => count > 0), leastReleased, mostReleased);
        Assert.InRange(switches.Average(), 0, 1.5);
    }

    [Fact]
    public void A_good_fleet_releases_a_young_enclosure_unless_its_own_failures_contradict_that()
    {
        FleetModel fleet = FleetOf(failures: 30, chipYears: 3000);

        Recommendation quiet = Decide(Served(Month), fleet);
        Recommendation failing = Decide(Served(3 * Month) with { Failures = 2 }, fleet);

        Assert.Equal((2, AdviceDriver.FleetModel), (quiet.Tolerance, quiet.Driver));
        Assert.InRange(quiet.FailureRateBound.Value * Year, 0.013, 0.02);
        Assert.Equal((3, AdviceDriver.Failures), (failing.Tolerance, failing.Driver));
    }

    [Fact]
    public void No_fleet_releases_chips_that_have_had_neither_burn_in_nor_service()
    {
        FleetModel fleet = FleetOf(failures: 30, chipYears: 3000);

        Recommendation untried = Decide(Served(24, burnIn: BurnInVerdict.Unknown), fleet);

        Assert.Equal((3, AdviceDriver.BurnIn), (untried.Tolerance, untried.Driver));
        Assert.Equal(2, Decide(Served(24), fleet).Tolerance);
    }

    [Theory]
    [InlineData(300, 1000)]
    [InlineData(0, 2)]
    public void A_bad_or_barely_tried_fleet_releases_nothing(int failures, double chipYears) =>
        Assert.Equal(3, Decide(Served(Year), FleetOf(failures, chipYears)).Tolerance);

    [Fact]
    public void A_fleet_that_wears_out_with_age_calls_a_faultless_array_back()
    {
        double[] years = [.. Enumerable.Range(1, 200).Select(rank => 9 * Math.Pow(-Math.Log(1 - (rank - 0.5) / 200), 1 / 8.0))];
        var fleet = new FleetModel(
            WeibullRegression.Fit(
                new LifeData(years, [.. years.Select(_ => true)], [.. years.Select(_ => 1.0)]) { HoursPerUnit = Year }).Model,
            []);

        Recommendation old = Decide(Served(7 * Year) with { Tolerance = 2 }, fleet);

        Assert.Equal(2, Decide(Served(3 * Year) with { Tolerance = 2 }, fleet).Tolerance);
        Assert.Equal((3, AdviceDriver.FleetModel), (old.Tolerance, old.Driver));
    }

    [Fact]
    public void A_model_that_does_not_fit_its_own_data_blocks_lowering_and_lends_no_weight()
    {
        FailureModel sound = FleetOf(failures: 30, chipYears: 3000).Model;
        var misfit = new FleetModel(sound with { LackOfFit = new LackOfFit(Rejected: true, 0, []) }, []);
        ServiceEvidence young = Served(0.25 * Year) with { Tolerance = 2 };

        Recommendation proven = Decide(Served(5 * Year), misfit);

        Assert.Equal(2, Decide(Served(5 * Year), new FleetModel(sound, [])).Tolerance);
        Assert.Equal((3, AdviceDriver.FleetModel), (proven.Tolerance, proven.Driver));
        Assert.True(Decide(young, misfit).FailureRateBound >= Decide(young).FailureRateBound);
    }

    [Fact]
    public void A_bathtub_is_followed_down_and_up_again()
    {
        double[][] covariance =
            [.. Enumerable.Range(0, 5).Select(row => Enumerable.Range(0, 5).Select(at => at == row ? 1e-3 : 0).ToArray())];
        double[] logs = [Math.Log(1e7 * Year), Math.Log(0.3), Math.Log(8 * Year), Math.Log(9), 0];
        var fleet = new FleetModel(FleetOf(300, 30000).Model with { Modes = new TwoModes(ModeKind.Competing, logs, covariance) }, []);

        Recommendation old = Decide(Served(6 * Year), fleet);

        Assert.Equal(2, Decide(Served(3 * Year), fleet).Tolerance);
        Assert.Equal((3, AdviceDriver.FleetModel), (old.Tolerance, old.Driver));
    }

    [Fact]
    public void A_placement_never_gets_more_nines_than_its_layout()
    {
        double NinesWith(int members, int rows) =>
            -Math.Log10(new ArrayModels(Layout, members, rows).LossRate(2, new Threats(1e-5, 24)) * Goal.MissionHours);

        Assert.Equal(NinesWith(21, 1) - 1, NinesWith(40, 10), precision: 9);
        Assert.Equal(
            SurvivalCalculator.Compute(LayoutSpec.Parse("raid:1x22+2").At(), 1e5, 24, 5 * Year).Nines,
            NinesWith(24, 1000),
            tolerance: 0.02);
    }

    private static int SwitchesInTenYears(Random random, double yearlyRate)
    {
        (int tolerance, int failures, int switches, int? lastSwitch) = (3, 0, 0, null);
        for (int month = 1; month <= 120; month++)
        {
            int recent = Enumerable.Range(0, Chips).Count(_ => random.NextDouble() < yearlyRate / 12);
            failures += recent;
            int advised = Decide(Served(month * Month) with
            {
                Tolerance = tolerance,
                Failures = failures,
                FailuresInWindow = recent,
                HoursSinceSwitch = (month - lastSwitch) * Month,
            }).Tolerance;
            (tolerance, switches, lastSwitch) = advised == tolerance ? (tolerance, switches, lastSwitch) : (advised, switches + 1, month);
        }

        return switches;
    }

    private static FleetModel FleetOf(int failures, double chipYears) =>
        new(WeibullRegression.Fit(new LifeData([Year, Year], [true, false], [failures, chipYears - failures]), givenShape: 1).Model, []);

    private static Recommendation Decide(ServiceEvidence evidence, FleetModel fleet = null) =>
        Advisor.Decide(evidence, Goal, new ArrayModels(Layout, Chips, 1, fleet));

    private static ServiceEvidence Served(double hours, double wear = 0, BurnInVerdict burnIn = BurnInVerdict.Good) => new()
    {
        Tolerance = 3,
        CapacityBytes = new Dictionary<int, long> { [2] = 15, [3] = 12 },
        Chips = [.. Enumerable.Range(0, Chips).Select(socket => new ChipEvidence(socket, wear, burnIn, hours))],
        PowerOnHours = hours,
        MemberHours = Chips * hours,
        WindowHours = Month,
        WearLimit = 0.7,
    };
}
