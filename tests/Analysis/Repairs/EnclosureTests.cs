using XorPod.Analysis.Layouts;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Repairs;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Tests.Repairs;

/// <summary>Each expected time is worked out by hand, for devices that take 120 hours to fill.</summary>
public class EnclosureTests
{
    private const double DeviceBytes = 120 * 3600;

    private static readonly RepairRules Rules = new(DeviceBytes, BytesPerSecond: 1);

    [Theory]
    [InlineData("raid:1x8+2", "fixed", 120, 120)]
    [InlineData("raid:1x8+2", "rotate", 121, 120.0 * 9 / 18)]
    [InlineData("raid:1x8+2", "g-sodp", 121, 120.0 * 9 / 90)]
    [InlineData("raid:1x9+2", "o-sodp", 121, 120.0 * 10 / 120)]
    [InlineData("raid:1x8+2", "draid", 121, 120.0 * 9 / 120)]
    [InlineData("raid:1x8+2", "complete", 121, 120.0 * 9 / 120)]
    [InlineData("sspiral:3,2", "o-sodp", 31, 120.0 / 6)]
    public void A_rebuild_is_as_fast_as_the_placement_has_helpers(string spec, string placement, int devices, double hours) =>
        Assert.Equal(hours + 2, (Rules with { DetectionHours = 2 }).LoneRepairHours(MapOf(spec, placement, devices)), 9);

    [Fact]
    public void A_group_loses_the_stripes_that_its_oldest_rebuild_has_not_reached()
    {
        RebuildMap map = MapOf("raid:1x8+2", "fixed", 10);

        Assert.Equal(0.25 * 3 * 0.8 * DeviceBytes, Play(Rules, map, (0, 0), (50, 1), (90, 2)).Last.LostBytes, 6);
        Assert.False(Play(Rules, map, (0, 0), (50, 1), (120.01, 2)).Last.IsFatal);
        Assert.False(Play(Rules, map, (0, 0), (50, 1), (90, 1)).Last.IsFatal);
    }

    [Fact]
    public void Critical_stripes_go_first()
    {
        RebuildMap map = MapOf("raid:1x8+2", "complete", 121);
        const double Lanes = 119.0 / 9;
        const double Shared = 9.0 / 120;

        (double easedAt, double wholeAt) = Play(Rules, map, (0, 0), (0, 1)).Enclosure.RunToTheEnd();

        Assert.Equal(120 * Shared / Lanes, easedAt, 9);
        Assert.Equal(120 * (2 - Shared) / Lanes, wholeAt, 9);
        Assert.Equal(wholeAt, Play(Rules with { CriticalFirst = false }, map, (0, 0), (0, 1)).Enclosure.RunToTheEnd().EasedAt, 9);
    }

    [Fact]
    public void A_critical_stripeset_of_a_single_overlap_placement_has_only_its_own_devices() =>
        Assert.Equal(120.0 / 12, Play(Rules, MapOf("raid:1x9+2", "o-sodp", 121), (0, 0), (0, 1)).Enclosure.RunToTheEnd().EasedAt, 9);

    [Theory]
    [InlineData(60, 100 + 60 + 120)]
    [InlineData(150, 220 + 9)]
    [InlineData(300, 300 + 9)]
    public void A_spare_is_free_again_after_replacement_and_copy_back(double secondFailure, double wholeAt)
    {
        RepairRules rules = Rules with { Spares = 1, ReplacementHours = 100 };

        Enclosure enclosure = Play(rules, MapOf("raid:1x8+2", "complete", 121), (0, 0), (secondFailure, 1)).Enclosure;

        Assert.Equal(wholeAt, enclosure.RunToTheEnd().WholeAt, 9);
    }

    [Fact]
    public void A_replacement_takes_its_critical_stripes_first_at_the_speed_of_one_device()
    {
        (double easedAt, double wholeAt) = Play(Rules with { Spares = 0 }, MapOf("raid:1x9+2", "o-sodp", 121), (0, 0), (0, 1)).Enclosure
            .RunToTheEnd();

        Assert.Equal(10, easedAt, 9);
        Assert.Equal(120, wholeAt, 9);
    }

    [Fact]
    public void Latent_errors_count_from_the_last_scrub_in_the_stripes_with_no_redundancy_left()
    {
        RepairRules rules = Rules with { LatentErrorHours = 1e6, ScrubHours = 1000 };
        RebuildMap map = MapOf("raid:1x8+2", "fixed", 10);

        Assert.Equal(0, Play(rules, map, (2100, 0)).Last.LatentErrors);
        Assert.Equal(8 * 0.75 * (130 + (90 / 2)) / 1e6, Play(rules, map, (2100, 0), (2130, 1)).Last.LatentErrors, 12);
    }

    [Theory]
    [InlineData("punctured:3", "fixed", 21)]
    [InlineData("punctured:3", "draid", 25)]
    [InlineData("shared:2x4", "rotate", 14)]
    [InlineData("sspiral:3,2", "g-sodp", 40)]
    [InlineData("raid:1x2+2", "o-sodp", 16)]
    public void Failures_at_one_instant_are_fatal_just_when_a_stripeset_cannot_survive_them(string spec, string placement, int devices)
    {
        RebuildMap map = MapOf(spec, placement, devices);
        var random = new Random(8);
        int[] order = [.. Enumerable.Range(0, devices)];
        for (int trial = 0; trial < 50; trial++)
        {
            random.Shuffle(order);
            int fatal = Enumerable.Range(1, devices).First(count => map.Placed.Table!.Stripesets.Any(row =>
                map.Placed.Code.LosesData(
                    [.. order[..count].Select(device => Array.IndexOf(row, device)).Where(position => position >= 0)])));

            (Enclosure enclosure, Blow last) = Play(Rules, map, [.. order[..fatal].Select(device => (0.0, device))]);

            Assert.True(last.IsFatal);
            Assert.Equal(fatal - 1, enclosure.Down.Length);
        }
    }

    [Fact]
    public void An_xor_layout_loses_only_the_devices_of_the_fatal_set()
    {
        RebuildMap map = MapOf("punctured:3", "fixed", 21);
        int[] fatal = Subsets.All(21, 4).First(set => map.Placed.Code.LosesData(set));
        int bystander = Enumerable.Range(0, 21)
            .Except(fatal)
            .First(device => Subsets.All(4, 3).All(three => !map.Placed.Code.LosesData([device, .. three.Select(index => fatal[index])])));

        Blow blow = Play(Rules, map, [(0, bystander), .. fatal.Select(device => (60.0, device))]).Last;

        Assert.Equal(4 * DeviceBytes * 12 / 21, blow.LostBytes, 6);
    }

    private static RebuildMap MapOf(string spec, string placement, int devices) =>
        new(PlacedLayout.Of(LayoutSpec.Parse(spec).At(), PlacementNames.Parse(placement), devices));

    private static (Enclosure Enclosure, Blow Last) Play(RepairRules rules, RebuildMap map, params (double Hours, int Device)[] failures)
    {
        var enclosure = new Enclosure(rules, map);
        var referee = new Referee(rules, map);
        SplitMix unused = default;
        Blow last = default;
        foreach ((double hours, int device) in failures)
        {
            enclosure.RunUntil(hours);
            last = referee.Strike(enclosure, device, ref unused);
        }

        return (enclosure, last);
    }
}
