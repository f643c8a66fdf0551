using System.Text.Json;

namespace XorPod.Cli.Tests.Fitting;

public sealed class SavedModelTests : FitTest
{
    private const string Survival = "analyze survival raid:1x4+2 --mttr 1d --mission 3y --age 1y";

    /// <summary>A weak twentieth, a quiet middle, and wear-out from the fourth year.</summary>
    private const string Bathtub =
        "days,failed,n|1,1,9|3,1,14|7,1,15|15,1,9|30,1,3|900,1,1|1100,1,3|1300,1,9|1500,1,25|1700,1,60|1800,0,852";

    private const string Counted = "--time days --event failed --count n --save @model.json";

    /// <summary>The first release saved this model and gave this loss. Never write the file again.</summary>
    [Fact]
    public void A_model_of_the_first_release_gives_the_same_result()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fitting", "model-v1.json"), Folder.PathOf("old.json"));

        Run run = Tool(
            "analyze lifetime raid:1x3+1 --model @old.json --covariates batch=1 --mission 1y --sampling plain --trials 20000 --seed 1");

        Assert.Equal(0.00095, Loss(run), precision: 10);
        Assert.InRange(Loss(Tool($"{Survival} --model @old.json --covariates batch=1")), 1e-9, 1);
    }

    [Fact]
    public void Survival_under_a_model_is_survival_under_its_Weibull()
    {
        JsonElement fit = Fit(Clean.Replace("hours", "days"), "--time days --event failed --save @model.json").Succeeded().Json;

        double expected = Loss(Tool($"{Survival} --weibull {fit.GetProperty("shape")},{fit.GetProperty("scale")}d"));

        Assert.Equal(1, Loss(Tool($"{Survival} --model @model.json")) / expected, precision: 6);
        Assert.Equal(2, Tool($"{Survival} --model @model.json --afr 1%").ExitCode);
    }

    [Fact]
    public void Competing_modes_add_up_in_survival_and_in_a_plan()
    {
        JsonElement modes = Fit(Bathtub, Counted + " --modes 2 --mode-kind competing").Succeeded().Json.GetProperty("modes");
        string laws = string.Join(' ', modes.EnumerateArray().Select(mode =>
            $"--weibull {mode.GetProperty("shape")},{mode.GetProperty("scale").GetDouble():F6}d"));
        double Planned(string rate) => Tool($"plan --chips 6 --target-nines 1 --top 1 {rate}").Succeeded().Json
            .GetProperty("layouts")[0].GetProperty("lossProbability").GetDouble();

        Assert.Equal(1, Loss(Tool($"{Survival} --model @model.json")) / Loss(Tool($"{Survival} {laws}")), precision: 5);
        Assert.Equal(1, Planned("--model @model.json") / Planned(laws), precision: 5);
    }

    [Fact]
    public void A_misfit_is_told_by_fit_and_by_every_user_of_the_model()
    {
        Assert.Contains("One Weibull does not fit", Assert.Single(Warnings(Fit(Bathtub, Counted).Succeeded())));

        Assert.Contains("does not fit", Tool($"{Survival} --model @model.json").Error);
        Assert.Contains("does not fit", Warnings(Tool("analyze lifetime raid:1x4+2 --model @model.json --trials 10"))[0]);
    }

    [Fact]
    public void A_mixture_follows_the_data_and_the_simulation_follows_the_mixture()
    {
        Run run = Fit(Bathtub, Counted + " --modes 2 --at 1y --b-life 2 --report @fit.html").Succeeded();
        Tool("analyze lifetime raid:50x18+2 --model @model.json --mission 60d --trials 10 --write-trace @trace.csv").Succeeded();

        Assert.Empty(Warnings(run));
        Assert.Equal(0.95, run.Json.GetProperty("reliability")[0].GetProperty("value").GetDouble(), tolerance: 0.002);
        Assert.InRange(run.Json.GetProperty("bLives")[0].GetProperty("age").GetDouble(), 3, 7);
        Assert.InRange(run.Json.GetProperty("b10").GetDouble(), 1400, 1700);
        Assert.Contains("as a mixture", File.ReadAllText(Folder.PathOf("fit.html")));
        Assert.InRange(File.ReadAllLines(Folder.PathOf("trace.csv")).Length, 30, 80);
    }

    private static double Loss(Run run) => run.Succeeded().Json.GetProperty("lossProbability").GetDouble();
}
