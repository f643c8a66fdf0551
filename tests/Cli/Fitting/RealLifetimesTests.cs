using System.Text.Json;

namespace XorPod.Cli.Tests.Fitting;

/// <summary>Published lifetimes, against R's survreg and, where that goes astray, the profile likelihood.</summary>
public class RealLifetimesTests
{
    [SkippableTheory]
    [InlineData("weibull_ball_bearings.csv", "--time time --event failed --count count", 2.101847, 81.87456, -113.691959)]
    [InlineData("weibull_automotive.csv", "--time time --event failed --count count", 1.154427, 134651.0, -128.973832)]
    [InlineData("weibull_electronics.csv", "--time time --event failed --count count", 0.153745, 6.1896e21, -144.616759)]
    [InlineData("titan_gpu_lifetimes.csv", "--time days --event dead", 2.879374, 2583.559, -47273.686)]
    public void Matches_the_reference_fit(string file, string options, double shape, double scale, double logLikelihood)
    {
        JsonElement fit = Fit(file, options).Json;

        Assert.Equal(shape, fit.GetProperty("shape").GetDouble(), tolerance: 1e-6);
        Assert.Equal(1, fit.GetProperty("scale").GetDouble() / scale, tolerance: 1e-5);
        Assert.Equal(1, fit.GetProperty("logLikelihood").GetDouble() / logLikelihood, tolerance: 1e-8);
    }

    [SkippableFact]
    public void Titan_shows_its_bad_batch_and_its_hot_cages()
    {
        JsonElement fit = Fit("titan_gpu_lifetimes.csv", "--time days --event dead --covariates batch,cage").Json;

        Assert.Equal(
            [8.811948, -0.766659, -0.331161, -0.692012],
            fit.GetProperty("terms").EnumerateArray().Take(4).Select(term => Math.Round(term.GetProperty("coefficient").GetDouble(), 6)));
        Assert.Equal(3.577672, fit.GetProperty("shape").GetDouble(), tolerance: 1e-6);
        Assert.Equal(-45006.8144, fit.GetProperty("logLikelihood").GetDouble(), tolerance: 1e-4);
    }

    [SkippableFact]
    public void Backblaze_keeps_every_failure_and_reports_its_odd_rows()
    {
        Run run = Fit("backblaze_2013_per_drive.csv", "--start min_date --end max_date --event first_fail --covariates model");

        Assert.Equal(724, run.Json.GetProperty("failures").GetInt32());
        Assert.Contains("Failures at time zero: 6.", run.Error);
        Assert.Contains("after their failure date: 7.", run.Error);
    }

    private static Run Fit(string file, string options)
    {
        string folder = Environment.GetEnvironmentVariable("XORPOD_OUTSIDE_DATA");
        Skip.If(string.IsNullOrEmpty(folder), "XORPOD_OUTSIDE_DATA is not set.");
        return Run.Tool(["fit", Path.Combine(folder, "lifetimes", file), "--json", .. options.Split(' ')]).Succeeded();
    }
}
