using XorPod.Analysis.Layouts;
using XorPod.Client.Advice;
using XorPod.Core;
using XorPod.Core.Health;
using XorPod.Simulator;
using Xunit.Abstractions;

namespace XorPod.Client.Tests.Advice;

/// <summary>Years of an enclosure on the real firmware, with data on it and advice applied every month.</summary>
public sealed class WholeLifeTests : IDisposable
{
    private const int Chips = 21;

    private static readonly TimeSpan Month = TimeSpan.FromHours(730.5);

    private readonly SimulatedController _controller = new(SimulatedEnclosure.Of(Chips, 256 * 1024));
    private readonly byte[] _data = new byte[600 * 1024];
    private readonly ITestOutputHelper _output;
    private readonly PodClient _pod;

    public WholeLifeTests(ITestOutputHelper output)
    {
        (_output, _pod) = (output, new PodClient(_controller.Connect()));
        _pod.Format(new FormatPlan(LayoutSpec.Parse("tuned:3").ToForms(), [.. Enumerable.Range(0, Chips)]) { Seed = 1 });
        _pod.SetPolicy(new Policy { ScrubHours = 48 });
        new Random(1).NextBytes(_data);
        _pod.Write(0, _data);
        _pod.Flush();
    }

    public void Dispose() => _pod.Dispose();

    [Fact]
    public void A_good_batch_is_released_once_and_stays_released_through_a_failure()
    {
        int capacityBefore = _pod.GetStatus().CapacityBlocks;

        List<Recommendation> life = Live(60, month =>
        {
            if (month == 36)
            {
                FailAndReplace(5);
            }
        });

        Assert.Equal([(34, 2, AdviceDriver.Service)], Switches(life));
        Assert.Equal(1, life[^1].Evidence.Failures);
        Assert.True(_pod.GetStatus().CapacityBlocks > capacityBefore);
    }

    [Fact]
    public void A_bad_batch_stays_at_three()
    {
        var random = new Random(1);

        List<Recommendation> life =
            Live(48, _ => Enumerable.Range(0, Chips).Where(_ => random.NextDouble() < 0.25 / 12).ToList().ForEach(FailAndReplace));

        _output.WriteLine(life[^1].Reasons[0]);
        Assert.Empty(Switches(life));
        Assert.Equal((3, AdviceDriver.Failures), (life[^1].Tolerance, life[^1].Driver));
    }

    [Fact]
    public void A_batch_that_wears_returns_to_three_while_two_still_meets_the_target()
    {
        List<Recommendation> life = Live(76, month => _controller.Age(Enumerable.Range(0, Chips), month <= 48 ? 0.004 : 0.03));

        (int Month, int Tolerance, AdviceDriver Driver)[] switches = Switches(life);
        Assert.Equal([(2, AdviceDriver.Service), (3, AdviceDriver.Wear)], switches.Select(entry => (entry.Tolerance, entry.Driver)));
        Assert.Equal((int)Trigger.None, Assert.Single(_pod.GetEvents(), entry => entry.Kind == EventKind.SwitchStarted).Detail);

        // Judged with no lookahead: by the wear that the chips had on the day.
        var models = new ArrayModels(LayoutSpec.Parse("tuned:3"), Chips, 1);
        bool[] twoWouldDo = [.. life.Select(advice =>
            Advisor.Decide(advice.Evidence, new AdviceGoal { LookaheadHours = 0 }, models).Options[0].MeetsTarget)];
        int firstMiss = 1 + Array.IndexOf(twoWouldDo, false, switches[0].Month);
        _output.WriteLine($"Tolerance 2 would first have missed the target in month {firstMiss}.");
        Assert.InRange(firstMiss, switches[1].Month + 1, life.Count);
    }

    private (int Month, int Tolerance, AdviceDriver Driver)[] Switches(List<Recommendation> life)
    {
        var changes = life.Index().Where(entry => entry.Item.Tolerance != entry.Item.Evidence.Tolerance).ToList();
        changes.ForEach(entry => _output.WriteLine($"Month {entry.Index + 1}: tolerance {entry.Item.Tolerance}. {entry.Item.Reasons[0]}"));
        return [.. changes.Select(entry => (entry.Index + 1, entry.Item.Tolerance, entry.Item.Driver))];
    }

    private List<Recommendation> Live(int months, Action<int> eachMonth)
    {
        List<Recommendation> life = [];
        for (int month = 1; month <= months; month++)
        {
            _controller.Run(Month);
            eachMonth(month);
            life.Add(PodAdvisor.Decide(_pod, new AdviceGoal()));
            PodAdvisor.Apply(_pod, life[^1]);
            _controller.RunUntilIdle();
            Assert.Equal(life[^1].Tolerance, _pod.GetStatus().Tolerance);
        }

        var stored = new byte[_data.Length];
        _pod.Read(0, stored);
        Assert.True(_data.AsSpan().SequenceEqual(stored));
        return life;
    }

    private void FailAndReplace(int socket)
    {
        _controller.Enclosure.Kill(socket);
        _controller.Run(TimeSpan.FromHours(1));
        _controller.Enclosure.Replace(socket);
        _pod.Rebuild();
        _controller.RunUntilIdle();
    }
}
