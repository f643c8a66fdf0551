using XorPod.Client.Advice;
using XorPod.Client.Formatting;
using XorPod.Core.Health;
using XorPod.Simulator;

namespace XorPod.Client.Tests.Advice;

/// <summary>A program makes and applies advice as the tool does, through public members alone.</summary>
public sealed class PodAdvisorTests : IDisposable
{
    /// <summary>Chips with a mean life of e^16 hours, which is 1,000 years, and of e^7 hours in the bad batch.</summary>
    private const string Model = """
        {
          "covariates": [{ "name": "batch", "levels": ["good", "bad"] }],
          "terms": [
            { "parameter": "scale", "coefficient": 16 },
            { "parameter": "scale", "covariate": "batch", "level": "bad", "coefficient": -9 },
          ],
          "covariance": [[0.01, 0], [0, 0.01]],
          "devices": 100000, "failures": 100, "oldestHours": 40000,
        }
        """;

    private readonly SimulatedController _controller = new(SimulatedEnclosure.Of(10, 256 * 1024));
    private readonly PodClient _pod;

    public PodAdvisorTests() => _pod = new PodClient(_controller.Connect());

    public void Dispose() => _pod.Dispose();

    [Fact]
    public void Advice_changes_nothing_until_it_is_applied()
    {
        FormatAndServe(days: 10 * 365);

        Recommendation advice = PodAdvisor.Decide(_pod, new AdviceGoal());

        Assert.Equal((3, 2, AdviceDriver.Service), (advice.PreviousTolerance, advice.Tolerance, advice.Driver));
        Assert.Equal((3, 0), (_pod.GetStatus().Tolerance, LoggedAdvice()));
        PodAdvisor.Apply(_pod, advice);
        Assert.Equal((2, 1), (_pod.GetStatus().Tolerance, LoggedAdvice()));
    }

    [Fact]
    public void The_same_advice_is_logged_once_a_day()
    {
        FormatAndServe(days: 1);

        for (int hour = 0; hour < 30; hour++)
        {
            PodAdvisor.Apply(_pod, PodAdvisor.Decide(_pod, new AdviceGoal()));
            _controller.Run(TimeSpan.FromHours(1));
        }

        Assert.Equal((3, 2), (_pod.GetStatus().Tolerance, LoggedAdvice()));
    }

    [Theory]
    [InlineData("good", 2)]
    [InlineData("bad", 3)]
    public void A_fleet_model_decides_for_a_young_array(string batch, int tolerance)
    {
        FormatAndServe(days: 100);
        var fleet = FleetModel.FromJson("fleet.json", Model, new Dictionary<string, string> { ["batch"] = batch });

        Recommendation advice = PodAdvisor.Decide(_pod, new AdviceGoal(), fleet);

        Assert.Equal((tolerance, AdviceDriver.FleetModel), (advice.Tolerance, advice.Driver));
    }

    [Fact]
    public void A_model_that_cannot_be_used_is_refused_with_the_cause()
    {
        Assert.Contains("fleet.json is not a model", Assert.Throws<FormatException>(() => FleetModel.FromJson("fleet.json", "{}")).Message);
        Assert.Contains("depends on 'batch'", Assert.Throws<ArgumentException>(() => FleetModel.FromJson("fleet.json", Model)).Message);
    }

    [Fact]
    public void Without_an_array_there_is_no_advice() =>
        Assert.Contains("no array", Assert.Throws<InvalidOperationException>(() => PodAdvisor.Decide(_pod, new AdviceGoal())).Message);

    [Fact]
    public void A_setting_out_of_range_is_refused_by_name()
    {
        FormatAndServe(days: 1);
        string Refused(AdviceGoal goal, int? ratedCycles = null) =>
            Assert.Throws<ArgumentOutOfRangeException>(() => PodAdvisor.Decide(_pod, goal, fleet: null, ratedCycles)).ParamName;

        Assert.Equal("TargetNines", Refused(new() { TargetNines = double.NaN }));
        Assert.Equal("MissionHours", Refused(new() { MissionHours = double.PositiveInfinity }));
        Assert.Equal("RepairHours", Refused(new() { RepairHours = 0 }));
        Assert.Equal("LookaheadHours", Refused(new() { LookaheadHours = -1 }));
        Assert.Equal("Confidence", Refused(new() { Confidence = 95 }));
        Assert.Equal("ratedCycles", Refused(new(), ratedCycles: 0));
    }

    private void FormatAndServe(int days)
    {
        _pod.Format(new ArrayDesign(new FormatRequest { Seed = 1 }, _pod.GetSockets()).ToPlan(overwrite: false));
        _pod.SetPolicy(new Policy { ScrubHours = 6 });
        _controller.Run(TimeSpan.FromDays(days));
    }

    private int LoggedAdvice() => _pod.GetEvents().Count(entry => entry.Kind == EventKind.Advice);
}
