using XorPod.Analysis.Fitting;
using static XorPod.Analysis.Tests.Fitting.EvenLives;

namespace XorPod.Analysis.Tests.Fitting;

public class TwoModeTests
{
    [Theory]
    [InlineData(15, false, false)]
    [InlineData(200, false, false)]
    [InlineData(200, true, false)]
    [InlineData(200, true, true)]
    public void A_true_Weibull_is_seldom_rejected(int devices, bool entersLate, bool isInspected)
    {
        var random = new Random(devices);

        LackOfFit[] tests = [.. Enumerable.Range(0, 400)
            .Select(_ => Watched(random, devices, () => Weibull(random.NextDouble(), 1.5, 900), entersLate, isInspected))
            .Select(data => WeibullRegression.Fit(data).Model.LackOfFit)
            .Where(test => test is not null)];

        Assert.InRange(tests.Length, 200, 400);
        Assert.InRange(tests.Count(test => test.Rejected), 0, 4);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_bathtub_is_rejected_and_two_modes_find_its_rate(bool entersLate, bool isInspected)
    {
        var random = new Random(7);
        var truth = new FittedLife(0.6, 5000, new SecondMode(6, 1100, null));
        LifeData data = Watched(random, 3000, () => truth.AgeWhenFailed(random.NextDouble()), entersLate, isInspected);

        WeibullFit single = WeibullRegression.Fit(data);
        FailureModel model = TwoModeSearch.Fit(single).Model;

        double trueRate = (0.6 / 5000 * Math.Pow(1000.0 / 5000, -0.4)) + (6.0 / 1100 * Math.Pow(1000.0 / 1100, 5));
        Assert.True(single.Model.LackOfFit.Rejected);
        Assert.False(model.LackOfFit.Rejected);
        Assert.InRange(HazardForecast.Of(model, [], ageHours: 990, aheadHours: 10).ComingRate / trueRate, 0.9, 1.1);
        Assert.InRange(HazardForecast.Of(single.Model, [], ageHours: 990, aheadHours: 10).ComingRate / trueRate, 0, 0.8);
    }

    [Fact]
    public void Ages_rounded_to_the_day_do_not_condemn_a_huge_fleet()
    {
        double[] days = [.. Enumerable.Range(1, 1000).Select(day => (double)day)];
        static double Left(double age) => 1e8 * Math.Exp(-Math.Pow(age / 900, 1.2));
        var data = new LifeData(
            [.. days, 1000],
            [.. days.Select(_ => true), false],
            [.. days.Select(day => Math.Round(Left(day - 1) - Left(day))), Math.Round(Left(1000))]);

        LackOfFit test = WeibullRegression.Fit(data).Model.LackOfFit;

        Assert.InRange(test.PValue, 0, 0.01);
        Assert.False(test.Rejected);
    }

    [Fact]
    public void Survivors_of_a_weak_few_keep_the_rate_that_their_hours_cannot_rule_out()
    {
        IEnumerable<double> weak = Enumerable.Range(0, 40).Select(rank => Weibull((rank + 0.5) / 40, 1.2, 30));
        LifeData data = Censored([.. weak, .. Enumerable.Repeat(1e9, 960)], end: 5000);

        WeibullFit fit = TwoModeSearch.Fit(WeibullRegression.Fit(data));

        HazardForecast forecast = HazardForecast.Of(fit.Model, [], ageHours: 3000, aheadHours: 100);
        Assert.Equal(0.04, fit.Model.Modes.Life.Second.FirstShare.Value, tolerance: 0.002);
        Assert.InRange(forecast.ComingRate * 960 * 5000, 2.9, 3.1);
        Assert.Equal(3, forecast.Weight);
        Assert.Null(new LifeFigures(fit.Model, [], 0.95).AgeWhenFailed(0.1).High);
    }

    [Fact]
    public void Any_small_sample_gives_two_finite_modes_or_a_refusal()
    {
        var random = new Random(11);
        int fitted = 0;
        for (int trial = 0; trial < 40; trial++)
        {
            double Life() => Math.Ceiling(Weibull(random.NextDouble(), random.Next(1, 5), random.Next(2) == 0 ? 100 : 900));
            try
            {
                WeibullFit fit = TwoModeSearch.Fit(WeibullRegression.Fit(Watched(random, 8 + trial, Life, trial % 3 == 0, trial % 4 == 0)));
                var figures = new LifeFigures(fit.Model, [], 0.95);
                Assert.Null(fit.Model.Flaw());
                Assert.InRange(figures.Reliability(figures.AgeWhenFailed(0.1).Value).Value, 0, 1);
                Assert.Equal(-Math.Log(0.9), fit.Model.Modes.Life.CumulativeHazard(fit.Model.Modes.Life.AgeWhenFailed(0.1)), precision: 8);
                Assert.True(double.IsFinite(HazardForecast.Of(fit.Model, [], 1e6, 100).ComingRate));
                fitted++;
            }
            catch (ArgumentException refusal)
            {
                Assert.Matches("Fit one mode|Give the shape", refusal.Message);
            }
        }

        Assert.InRange(fitted, 20, 40);
    }

    [Fact]
    public void A_bound_counts_only_the_hours_that_were_watched()
    {
        var data = new LifeData([5000], [false], [10]) { Entries = [4000] };

        Assert.Equal(10 * 1000 / -Math.Log(0.05), WeibullRegression.Fit(data).Scale.Value, precision: 6);
    }

    /// <summary>Each device is watched until the age of 1,200, and inspected every 50 hours if at all.</summary>
    private static LifeData Watched(Random random, int devices, Func<double> draw, bool entersLate, bool isInspected)
    {
        (double Entry, double Life)[] seen = [.. Enumerable.Range(0, int.MaxValue)
            .Select(_ => (Entry: entersLate ? 50.0 * random.Next(8) : 0, Life: draw()))
            .Where(device => device.Life > device.Entry)
            .Take(devices)];
        LifeData data = Censored(seen.Select(device => device.Life), 1200) with { Entries = [.. seen.Select(device => device.Entry)] };
        return !isInspected ? data : data with
        {
            Times = [.. data.Times.Select(time => 50 * Math.Ceiling(time / 50))],
            LastGood = [.. data.Times.Select((time, row) => data.Failed[row] ? 50 * Math.Ceiling(time / 50) - 50 : time)],
        };
    }
}
