using XorPod.Analysis.Bursts;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Tests.Bursts;

public class BurstTests
{
    private static readonly RepairRules PapersDisks = new(6e12, 50e6) { DetectionHours = 0.5 };

    [Theory]
    [InlineData("raid:1100x8+2", "fixed", 11_000, 1, 66, 0.02613)]
    [InlineData("raid:1x8+2", "fixed", 10, 1100, 110, 0.1154)]
    [InlineData("raid:1x8+2", "complete", 121, 91, 66, 0.9827)]
    public void The_papers_separate_and_declustered_groups_are_exact(
        string spec,
        string placement,
        int devices,
        int enclosures,
        int failures,
        double expected)
    {
        Estimate loss = new Burst(Place(spec, placement, devices), enclosures, failures).Loss(new Effort());

        Assert.True(loss.IsExact);
        Assert.Equal(1, loss.Value / expected, 0.0005);
    }

    [Theory]
    [InlineData("raid:1x9+2", "o-sodp", 0.323)]
    [InlineData("raid:1x8+2", "g-sodp", 0.23)]
    public void The_papers_single_overlap_placements_agree_with_it(string spec, string placement, double expected) =>
        Assert.Equal(expected, new Burst(Place(spec, placement, 121), 91, 66).Loss(new Effort()).Value, 0.005);

    [Fact]
    public void Over_a_day_the_placements_come_in_the_papers_order()
    {
        (string Spec, string Placement, int Devices, int Enclosures)[] bestFirst =
            [
                ("raid:1x8+2", "g-sodp", 121, 91),
                ("raid:1x9+2", "o-sodp", 121, 91),
                ("raid:1100x8+2", "fixed", 11_000, 1),
                ("raid:1x8+2", "complete", 121, 91),
            ];

        Estimate[] losses = Array.ConvertAll(bestFirst, system =>
            new Burst(Place(system.Spec, system.Placement, system.Devices), system.Enclosures, 110) { Window = new(24, PapersDisks) }
                .Loss(new Effort()));

        Assert.All(losses.Zip(losses.Skip(1)), pair => Assert.True(pair.First.High < pair.Second.Low, $"{pair}"));
    }

    [Fact]
    public void Over_a_day_G_SODP_loses_data_when_three_of_a_stripeset_fail_within_one_repair()
    {
        double fatalTriples = Subsets.Count(110, 3) * 91 * 121 * Subsets.Count(10, 3) / Subsets.Count(91 * 121, 3);
        double repairShare = (0.5 + (6e12 / 10 / 50e6 / 3600)) / 24;
        double expected = Hazards.ChanceOf(fatalTriples * repairShare * repairShare * (3 - (2 * repairShare)));

        Estimate loss = new Burst(Place("raid:1x8+2", "g-sodp", 121), 91, 110) { Window = new(24, PapersDisks) }.Loss(new Effort());

        // Rebuilds that share the bandwidth take a little longer than a lone one.
        Assert.InRange(loss.Value / expected, 1, 1.15);
    }

    [Theory]
    [InlineData("sspiral:3,2", "rotate", 8, 2, 5)]
    [InlineData("raid:1x2+2", "o-sodp", 16, 1, 6)]
    [InlineData("raid:1x2+1", "fixed", 7, 2, 4)]
    public void The_result_is_the_share_of_all_sets_that_lose_data(string spec, string placement, int devices, int enclosures, int failures)
    {
        PlacedLayout placed = Place(spec, placement, devices);
        double expected = Subsets.All(devices * enclosures, failures)
            .Average(set => set.GroupBy(device => device / devices, device => device % devices).Any(failed =>
                placed.Table!.Stripesets.Any(row =>
                    placed.Code.LosesData([.. failed.Select(device => Array.IndexOf(row, device)).Where(position => position >= 0)])))
                    ? 1.0
                    : 0);
        var burst = new Burst(placed, enclosures, failures);

        Estimate tooShortToRebuild = (burst with { Window = new(0.1, PapersDisks) }).Loss(new Effort());

        Assert.Equal(expected, burst.Loss(new Effort()).Value, 12);
        Assert.InRange(expected, tooShortToRebuild.Low, tooShortToRebuild.High);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.05)]
    [InlineData(1e-6)]
    public void Three_failures_lose_a_double_parity_group_as_often_as_their_range_is_below_the_repair_time(double share)
    {
        var burst = new Burst(Place("raid:1x8+2", "fixed", 10), 1, 3) { Window = new(1 / share, new RepairRules(3600, 1)) };

        Estimate loss = burst.Loss(new Effort());

        Assert.InRange(share * share * (3 - (2 * share)), loss.Low, loss.High);
        Assert.InRange(loss.RelativeError, 0, 0.05);
    }

    [Fact]
    public void Any_number_of_threads_gives_the_same_result()
    {
        var burst = new Burst(Place("punctured:3", "rotate", 30), 2, 12) { Window = new(48, PapersDisks with { MttrHours = 20 }) };

        Assert.Equal(burst.Loss(new Effort { Threads = 1, Trials = 1 }), burst.Loss(new Effort { Threads = 5, Trials = 1 }));
    }

    private static PlacedLayout Place(string spec, string placement, int devices) =>
        PlacedLayout.Of(LayoutSpec.Parse(spec).At(), PlacementNames.Parse(placement), devices);
}
