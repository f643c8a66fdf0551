using XorPod.Analysis.Fitting;

namespace XorPod.Analysis.Tests.Fitting;

/// <summary>The expected figures are those of R's survival 3.5-3, lifelines 0.30.3 and reliability 0.9.0 for the same lives.</summary>
public class ReferenceFitTests
{
    [Fact]
    public void Late_entry_matches_lifelines()
    {
        WeibullFit pooled = WeibullRegression.Fit(EvenLives.Late() with { Covariates = [] });
        WeibullFit batches = WeibullRegression.Fit(EvenLives.Late());

        Near([1.7342804, 799.61817, -951.654428], Figures(pooled));
        Near([0.1055484], [pooled.StandardErrorOf(1)]);
        Near([6.920073, -0.487340, 0.648560, -938.241133],
            [.. batches.Model.Terms.Select(term => term.Coefficient), batches.LogLikelihood]);
        Near([0.068665, 0.097171, 0.100111], [.. Enumerable.Range(0, 3).Select(batches.StandardErrorOf)], 1e-4);
    }

    [Fact]
    public void Kaplan_Meier_with_late_entry_matches_survfit() =>
        Near([0.3706624518], [KaplanMeier.Of(EvenLives.Late(), 0.95).Last(step => step.Time <= 800).Survival], 1e-9);

    [Fact]
    public void Intervals_match_survreg()
    {
        LifeData data = EvenLives.Inspected(200, latestEntry: 0);

        WeibullFit batches = WeibullRegression.Fit(data);

        Near([1.761818897, 768.532712427, -240.634726426], Figures(WeibullRegression.Fit(data with { Covariates = [] })), 1e-7);
        Near([1.88709745194, Math.Exp(6.87856881902), -229.26854288466], Figures(batches), 1e-7);
        Near([-0.48427849585], [batches.CoefficientOf(1).Value], 1e-7);
        Near([0.08287228228, 0.10481906318, 0.08755327181], [.. Enumerable.Range(0, 3).Select(batches.StandardErrorOf)], 1e-6);
    }

    [Fact]
    public void Intervals_after_late_entry_match_lifelines()
    {
        WeibullFit fit = WeibullRegression.Fit(EvenLives.Inspected(300, latestEntry: 900) with { Covariates = [] });

        Near([1.5848994, 783.24868, -255.289872, 0.1091404], [.. Figures(fit), fit.StandardErrorOf(1)]);
    }

    [Fact]
    public void The_B10_life_and_the_reliability_match_survreg_with_their_bounds()
    {
        var figures = new LifeFigures(WeibullRegression.Fit(EvenLives.Plain()).Model, [], 0.95);

        Near([276.7913603, 192.8207226, 397.3299970], Spread(figures.AgeWhenFailed(0.1)), 1e-7);
        Near([0.7420228052, 0.6353394744, 0.8217892897], Spread(figures.Reliability(500)), 1e-7);
    }

    [Fact]
    public void Competing_modes_match_reliability()
    {
        WeibullFit fit = TwoModeSearch.Fit(WeibullRegression.Fit(EvenLives.Competing()));

        Assert.Equal(ModeKind.Competing, fit.Model.Modes.Kind);
        Near([-2439.14054214], [fit.LogLikelihood], 1e-9);
        Near(
            [16035.956, 3682.9127, 69822.968, 0.6393257, 0.45259178, 0.90310381, 996.35853, 969.23627, 1024.2398, 4.9995746, 4.3524191,
                5.7429548],
            Laws(fit));
    }

    [Fact]
    public void A_mixture_matches_reliability()
    {
        WeibullFit fit = TwoModeSearch.Fit(WeibullRegression.Fit(EvenLives.Mixed()));

        Assert.Equal(ModeKind.Mixture, fit.Model.Modes.Kind);
        Near([-2522.8545], [fit.LogLikelihood], 1e-7);
        Near(
            [50.29128, 42.430677, 59.60812, 1.3925729, 1.1597171, 1.672183, 997.46575, 957.62999, 1038.9586, 3.0004868, 2.6879299,
                3.3493885],
            Laws(fit));
        Near([0.20455114, 0.16746394, 0.24741096], Spread(fit.OfModes(TwoModes.Odds).Map(TwoModes.ShareOf)));
    }

    private static double[] Figures(WeibullFit fit) => [fit.Shape.Value, fit.Scale.Value, fit.LogLikelihood];

    private static double[] Spread(FittedValue value) => [value.Value, value.Low.Value, value.High.Value];

    private static double[] Laws(WeibullFit fit) =>
        [.. Enumerable.Range(0, 4).SelectMany(index => Spread(fit.OfModes(index).Map(Math.Exp)))];

    private static void Near(double[] expected, double[] actual, double share = 1e-5) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(other / one - 1) < share);
}
