using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Survival;
using static XorPod.Analysis.Tests.ReferenceValues;

namespace XorPod.Analysis.Tests.Survival;

public sealed class ChainTests
{
    private const double Year = 8766;

    private static readonly LayoutSpec Adjustable = LayoutSpec.Parse("punctured:3");

    [Theory]
    [InlineData(1e9, 1)]
    [InlineData(1e7, 1.0 / 3600)]
    [InlineData(1e12, 1e-3)]
    public void Tiny_probabilities_keep_six_digits(double mttfHours, double mttrHours)
    {
        // To first order, each of the 27 fatal sets is completed at the rate 4 λ (λ/μ)^3.
        const double MissionHours = 1e4 * Year;
        double perHour = 27 * 4 * Math.Pow(mttrHours / mttfHours, 3) / mttfHours;

        SurvivalResult result = SurvivalCalculator.Compute(Adjustable.At(3), mttfHours, mttrHours, MissionHours);

        Assert.InRange(result.LossProbability, 0, 1e-25);
        AssertClose(perHour * MissionHours, result.LossProbability, 1e-6);
        AssertClose(1 / perHour, result.MttdlHours.Value, 1e-6);
    }

    [Theory]
    [InlineData("punctured:3", 0.01)]
    [InlineData("punctured:3", 30_000)]
    [InlineData("raid:2x4+16", 10)]
    public void Without_repair_the_chain_gives_the_binomial_sum(string spec, double missionHours)
    {
        RobustnessTable table = RobustnessTable.Quick(LayoutSpec.Parse(spec).At());
        int devices = table.Model.DeviceCount;
        double failed = -MathNet.Numerics.SpecialFunctions.Expm1(-missionHours / 1e5);
        double expected = Enumerable.Range(0, devices + 1).Sum(count =>
            MathNet.Numerics.Distributions.Binomial.PMF(failed, devices, count)
                * (table.Rows.ElementAtOrDefault(count)?.LossProbability ?? 1));

        AssertClose(expected, SurvivalCalculator.Compute(table.Model, 1e5, 1e18, missionHours).LossProbability, 1e-8);
    }

    [Fact]
    public void A_long_chain_is_cut_without_changing_the_result()
    {
        double oneGroup = SurvivalCalculator.Compute(LayoutSpec.Parse("raid:1x8+2").At(), 1e6, 10, Year).LossProbability;

        AssertClose(
            1100 * oneGroup,
            SurvivalCalculator.Compute(LayoutSpec.Parse("raid:1100x8+2").At(), 1e6, 10, Year).LossProbability,
            1e-4);
    }

    [Theory]
    [InlineData(0.5, 500 * Year)]
    [InlineData(1, 20 * Year)]
    [InlineData(6, 8 * Year)]
    public void A_schedule_with_ageing_matches_direct_integration(double shape, double scaleHours)
    {
        (RobustnessTable two, RobustnessTable three) = (RobustnessTable.Quick(Adjustable.At(2)), RobustnessTable.Quick(Adjustable.At(3)));
        SchedulePhase[] schedule = [new(three, Year), new(two, 3 * Year), new(three, 2 * Year)];

        SurvivalResult result =
            SurvivalCalculator.Compute(schedule, FailureRate.Weibull(shape, scaleHours).Plus(FailureRate.FromMttf(1e6)), 200);

        double[] expected = Integrate(schedule, age => 1e-6 + (shape / scaleHours * Math.Pow(age / scaleHours, shape - 1)), 200);
        Assert.All(expected.Zip(result.LossByPhase), loss => AssertClose(loss.First, loss.Second, 1e-6));
        Assert.Null(result.MttdlHours);
    }

    [Fact]
    public void Rates_by_period_follow_the_age_of_the_devices()
    {
        FailureRate rate =
            FailureRate.FromYearlyPercent(50).Between(0, Year).Plus(FailureRate.FromMttf(1e5).Between(Year, double.PositiveInfinity));

        AssertClose(Math.Log(2) / Year, rate.MeanPerHour(0, Year), 1e-12);
        AssertClose(Loss(FailureRate.FromMttf(1e5), Year), Loss(rate.FromAge(Year), Year), 1e-12);
        AssertClose(Loss(FailureRate.FromYearlyPercent(50), Year) + Loss(FailureRate.FromMttf(1e5), Year), Loss(rate, 2 * Year), 1e-3);
        AssertClose(8.0 - 1, FailureRate.Weibull(3, 100).FromAge(100).MeanPerHour(0, 100) * 100, 1e-12);

        static double Loss(FailureRate rate, double hours) => SurvivalCalculator.Compute(Adjustable.At(3), rate, 24, hours).LossProbability;
    }

    [Fact]
    public void Extreme_times_give_finite_results()
    {
        double[] times = [1e-6, 1, 1e18];
        foreach (LayoutModel model in new[] { "mirror:1", "tuned:3", "raid:3x4+16", "shared:1x2" }
            .Select(spec => LayoutSpec.Parse(spec).At()))
        {
            IEnumerable<SurvivalResult> results =
                from mttf in times
                from mttr in times
                from mission in times
                select SurvivalCalculator.Compute(model, mttf, mttr, mission);
            foreach (SurvivalResult result in results)
            {
                Assert.InRange(result.LossProbability, 0, 1);
                Assert.InRange(result.Nines, 0, 300);
                Assert.InRange(result.MttdlHours.Value, 1e-8, double.MaxValue);
            }
        }
    }

    [Theory]
    [InlineData(0, 24, Year, "MTTF")]
    [InlineData(double.NaN, 24, Year, "MTTF")]
    [InlineData(1e5, -1, Year, "repair time")]
    [InlineData(1e5, 24, double.PositiveInfinity, "mission")]
    public void Nonsense_is_refused_by_name(double mttf, double mttr, double mission, string name) =>
        Assert.Contains(
            name,
            Assert.Throws<ArgumentException>(() => SurvivalCalculator.Compute(Adjustable.At(), mttf, mttr, mission)).Message);

    /// <summary>The paper's equations by Runge-Kutta, with age as the square of the variable so that an infant rate is finite.</summary>
    private static double[] Integrate(SchedulePhase[] schedule, Func<double, double> hazard, double mttrHours)
    {
        const int Steps = 4000;
        const int States = 11;
        var state = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(States + 1, failed => failed == 0 ? 1 : 0);
        double startHours = 1e-20;
        return [.. schedule.Select(phase =>
        {
            int top = phase.Table.Rows.Count - 2;
            state[top] += state.Take(States).Skip(top + 1).Sum();
            state.ClearSubVector(top + 1, States - top);
            state = MathNet.Numerics.OdeSolvers.RungeKutta.FourthOrder(
                state,
                Math.Sqrt(startHours),
                Math.Sqrt(startHours += phase.Hours),
                Steps,
                (root, now) =>
                {
                    var change = now * 0;
                    for (int failed = 0; failed <= top; failed++)
                    {
                        double failing = now[failed] * (21 - failed) * hazard(root * root);
                        double survived = phase.Table.Rows[failed + 1].Robustness / phase.Table.Rows[failed].Robustness;
                        change[failed] += (now[failed + 1] * (failed + 1) / mttrHours) - failing - (now[failed] * failed / mttrHours);
                        change[failed + 1] += failing * survived;
                        change[States] += failing * (1 - survived);
                    }

                    return change * 2 * root;
                })[^1];
            return state[States];
        })];
    }
}
