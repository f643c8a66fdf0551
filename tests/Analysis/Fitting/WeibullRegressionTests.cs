using XorPod.Analysis.Fitting;

namespace XorPod.Analysis.Tests.Fitting;

public class WeibullRegressionTests
{
    private const double EndOfStudy = 800;

    [Fact]
    public void Recovers_the_effects_of_a_category_and_a_number_on_scale_and_shape()
    {
        WeibullFit fit = WeibullRegression.Fit(Fleet(new Random(1), 8000), confidence: 0.999);

        double[] truth = [7.5, -0.5, -0.02, Math.Log(1.5), 0.4];
        Assert.Equal(truth.Length, fit.Model.Terms.Count);
        Assert.All(
            truth.Index(),
            term => Assert.InRange(term.Item, fit.CoefficientOf(term.Index).Low.Value, fit.CoefficientOf(term.Index).High.Value));
        Assert.InRange(fit.StandardErrorOf(1), 0.001, 0.05);
    }

    [Fact]
    public void Intervals_cover_the_truth_about_as_often_as_they_claim()
    {
        var random = new Random(2);

        WeibullFit[] fits = [.. Enumerable.Range(0, 300).Select(_ => WeibullRegression.Fit(Fleet(random, 200), confidence: 0.9))];

        Assert.InRange(fits.Count(fit => fit.CoefficientOf(2) is { Low: < -0.02, High: > -0.02 }), 255, 285);
        Assert.InRange(fits.Count(fit => fit.Shape is { Low: < 1.5, High: > 1.5 }), 255, 285);
    }

    [Fact]
    public void The_information_is_the_slope_of_the_gradient()
    {
        LifeData data = Fleet(new Random(3), 100);
        var design = new DesignMatrix([.. data.Covariates.Select(covariate => CovariateCoding.Of(covariate, data))], estimatesShape: true);
        var likelihood = new WeibullLikelihood(data, design, givenShape: null);
        LikelihoodPoint here = likelihood.At(likelihood.Start() + 0.1);

        for (int term = 0; term < design.Terms.Count; term++)
        {
            LikelihoodPoint near = likelihood.At(here.Coefficients.MapIndexed((index, value) => index == term ? value + 1e-7 : value));
            Assert.Equal(here.Gradient[term], (near.Value - here.Value) / 1e-7, tolerance: 1e-3);
            Assert.InRange(((here.Gradient - near.Gradient) / 1e-7 - here.Information.Column(term)).InfinityNorm(), 0, 1e-3);
        }
    }

    [Theory]
    [InlineData(0.1, 1e25)]
    [InlineData(1, 1e-3)]
    [InlineData(40, 1e9)]
    public void Finds_the_peak_at_extreme_shapes_and_scales_under_heavy_censoring(double shape, double scale)
    {
        // The first 50 of 10,000 lives, each at its expected place.
        double[] times = [.. Enumerable.Range(1, 50).Select(rank => scale * Math.Pow(-Math.Log(1 - (rank - 0.5) / 10_000), 1 / shape))];
        var data = new LifeData([.. times, times[^1]], [.. times.Select(_ => true), false], [.. times.Select(_ => 1.0), 9950]);

        WeibullFit fit = WeibullRegression.Fit(data);

        Assert.InRange(fit.Shape.Value / shape, 0.97, 1.03);
        Assert.InRange(scale, fit.Scale.Low.Value, fit.Scale.High.Value);
    }

    [Fact]
    public void A_category_on_both_scale_and_shape_equals_separate_fits()
    {
        LifeData fleet = Fleet(new Random(5), 400);
        WeibullFit[] apart = [.. Enumerable.Range(0, 2)
            .Select(batch => WeibullRegression.Fit(fleet.Where(row => row % 2 == batch) with { Covariates = [] }))];

        WeibullFit joint = WeibullRegression.Fit(fleet with { Covariates = [fleet.Covariates[0]] });

        Assert.Equal(apart.Sum(fit => fit.LogLikelihood), joint.LogLikelihood, precision: 7);
        Assert.Equal(apart[1].Shape.Value, joint.Model.LifeOf([1]).Shape, precision: 7);
    }

    [Fact]
    public void A_count_stands_for_so_many_rows()
    {
        WeibullFit counted = WeibullRegression.Fit(new LifeData([3, 5, 9], [true, true, false], [2, 1, 3]));
        WeibullFit listed = WeibullRegression.Fit(Lives([3, 3, 5], [9, 9, 9]));

        Assert.Equal(listed.LogLikelihood, counted.LogLikelihood, precision: 9);
        Assert.Equal(listed.Shape.High.Value, counted.Shape.High.Value, precision: 7);
    }

    [Fact]
    public void A_given_shape_leaves_the_scale_in_closed_form()
    {
        WeibullFit fit = WeibullRegression.Fit(Lives([3, 4], [5]), givenShape: 2);

        Assert.Equal(5, fit.Scale.Value, precision: 9);
        Assert.Equal(new FittedValue(2, null, null), fit.Shape);
    }

    // The divisors are half the 95% points of chi-squared with 2, 4 and 6 degrees of freedom.
    [Theory]
    [InlineData(new double[0], 3000 / 2.995732)]
    [InlineData(new[] { 500.0 }, 3500 / 4.743865)]
    [InlineData(new[] { 2000.0, 2000 }, 7000 / 6.295794)]
    public void Too_few_failures_give_a_bound(double[] failures, double bound)
    {
        WeibullFit fit = WeibullRegression.Fit(Lives(failures, [1000, 2000]));

        Assert.True(fit.ScaleIsLowerBound);
        Assert.Equal(bound, fit.Scale.Value, tolerance: 0.01);
        Assert.Null(fit.Scale.High);
        Assert.Equal(failures.Length * -Math.Log(bound) - (3000 + failures.Sum()) / bound, fit.LogLikelihood, tolerance: 1e-4);
    }

    [Fact]
    public void A_level_without_failures_gets_a_bound_and_leaves_the_others_alone()
    {
        LifeData data = Lives([3, 5, 8], [9, 20, 30]) with { Covariates = [new("batch", [1, 1, 1, 1, 0, 0], ["a", "b"])] };

        WeibullFit fit = WeibullRegression.Fit(data);

        Assert.Equal(WeibullRegression.Fit(Lives([3, 5, 8], [9])).Scale.Value, fit.Scale.Value, precision: 6);
        FittedLife faultless = fit.Model.LifeOf(new Dictionary<string, string> { ["Batch"] = "A" });
        Assert.Equal(0.05, Math.Exp(-faultless.CumulativeHazard(20) - faultless.CumulativeHazard(30)), precision: 6);
    }

    [Theory]
    [InlineData(new[] { 2.0, 4, 8, 6, 2, 4 })]
    [InlineData(new[] { 9.0, 9, 9, 1, 2, 3 })]
    public void A_covariate_that_repeats_another_or_splits_off_the_failures_is_named(double[] values)
    {
        LifeData data = Lives([3, 5, 8], [9, 20, 6]) with { Covariates = [new("slot", [1, 2, 4, 3, 1, 2]), new("heat", values)] };

        Assert.Contains("'heat'", Assert.Throws<ArgumentException>(() => WeibullRegression.Fit(data)).Message);
    }

    [Fact]
    public void Small_awkward_sets_give_finite_figures_or_a_reason()
    {
        var random = new Random(4);
        int fitted = 0;
        for (int trial = 0; trial < 400; trial++)
        {
            int rows = random.Next(1, 12);
            double[] Draw(int most) => [.. Enumerable.Range(0, rows).Select(_ => (double)random.Next(most))];
            var data = new LifeData(
                [.. Draw(5).Select(power => Math.Pow(7, power))],
                [.. Draw(2).Select(flag => flag == 1)],
                [.. Draw(3).Select(count => count + 1)])
            {
                Covariates = [.. new CovariateData[] { new("batch", Draw(3), ["a", "b", "c"], trial % 2 == 0), new("heat", Draw(50)) }
                    .Take(trial % 3)],
            };
            try
            {
                WeibullFit fit = WeibullRegression.Fit(data);
                double[] curves = [.. SurvivalCurve.Of(fit)
                    .SelectMany(curve => curve.Points)
                    .SelectMany(point => new[] { point.Low, point.High, point.Fitted })];
                Assert.All(
                    [fit.LogLikelihood, fit.Shape.Value, fit.Scale.Value, fit.Scale.High ?? 0, .. curves],
                    figure => Assert.True(double.IsFinite(figure)));
                Assert.Null(fit.Model.Flaw());
                fitted++;
            }
            catch (ArgumentException refusal) when (data.Covariates.Count > 0)
            {
                Assert.Contains("Leave", refusal.Message);
            }
        }

        Assert.InRange(fitted, 300, 400);
    }

    [Fact]
    public void Kaplan_Meier_follows_the_product_limit_and_Greenwood()
    {
        List<SurvivalStep> steps = KaplanMeier.Of(Lives([1, 3, 3], [2, 3, 6]), 0.95);

        Assert.Equal([(1, 6), (3, 4), (6, 1)], steps.Select(step => (step.Time, step.AtRisk)));
        Assert.Equal(5.0 / 6 * 2 / 4, steps[1].Survival, precision: 12);
        double error = Math.Sqrt(1.0 / 30 + 2.0 / 8) / Math.Log(12.0 / 5);
        Assert.Equal(Math.Pow(5.0 / 12, Math.Exp(1.959964 * error)), steps[1].Low, precision: 6);
    }

    [Fact]
    public void A_forecast_weighs_as_much_as_the_failures_behind_it()
    {
        FailureModel model = WeibullRegression.Fit(Lives([100, 200, 300, 400], [1000]) with { HoursPerUnit = 24 }, givenShape: 1).Model;

        HazardForecast forecast = HazardForecast.Of(model, [], ageHours: 50, aheadHours: 10);

        Assert.Equal(4.0 / (2000 * 24), forecast.ComingRate, precision: 12);
        Assert.Equal(4, forecast.Weight, precision: 6);
    }

    private static LifeData Lives(double[] failures, double[] survivors) => new(
        [.. failures, .. survivors],
        [.. failures.Select(_ => true), .. survivors.Select(_ => false)],
        [.. failures.Concat(survivors).Select(_ => 1.0)]);

    private static LifeData Fleet(Random random, int devices)
    {
        double[] batch = [.. Enumerable.Range(0, devices).Select(device => device % 2.0)];
        double[] heat = [.. batch.Select(_ => 20 + 40 * random.NextDouble())];
        double[] lives = [.. batch.Zip(heat, (old, degrees) =>
            Math.Exp(7.5 - 0.5 * old - 0.02 * degrees) * Math.Pow(-Math.Log(1 - random.NextDouble()), 1 / (1.5 * Math.Exp(0.4 * old))))];
        return new LifeData(
            [.. lives.Select(life => Math.Min(life, EndOfStudy))],
            [.. lives.Select(life => life < EndOfStudy)],
            [.. lives.Select(_ => 1.0)])
        {
            Covariates = [new("batch", batch, ["new", "old"], ActsOnShape: true), new("heat", heat)],
        };
    }
}
