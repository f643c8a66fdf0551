using XorPod.Analysis.Placement;

namespace XorPod.Analysis.Tests.Placement;

public class PlacerTests
{
    public static TheoryData<int> PrimePowers => [2, 3, 4, 5, 7, 8, 9, 11, 13, 16];

    [Theory]
    [MemberData(nameof(PrimePowers))]
    public void Every_two_devices_meet_once_in_the_affine_and_projective_planes(int order)
    {
        AssertEveryPairMeetsOnce(order * order, order);
        AssertEveryPairMeetsOnce((order * order) + order + 1, order + 1);
    }

    [Theory]
    [InlineData(64, 4)]
    [InlineData(40, 4)]
    [InlineData(15, 3)]
    [InlineData(19, 3)]
    [InlineData(21, 3)]
    [InlineData(25, 3)]
    [InlineData(33, 3)]
    [InlineData(6, 2)]
    public void Every_two_devices_meet_once_in_spaces_and_triple_systems(int devices, int width) =>
        AssertEveryPairMeetsOnce(devices, width);

    [Fact]
    public void The_papers_example_has_20_stripesets()
    {
        StripesetTable table = Place("o-sodp", 16, 4);

        Assert.Equal(20, table.Stripesets.Length);
        Assert.Equal(new TableQuality(1, new(5, 5), new(1, 1), new(15, 15), 0.2), TableQuality.Of(table) with { BusiestHelperShare = 0.2 });
        Assert.Equal(0.2, TableQuality.Of(table).BusiestHelperShare, 12);
    }

    [Theory]
    [InlineData(16, 4, 16)]
    [InlineData(121, 10, 121)]
    [InlineData(123, 10, 123)]
    [InlineData(164, 10, 164)]
    [InlineData(91, 10, 91)]
    [InlineData(255, 16, 255)]
    [InlineData(36, 4, 72)]
    public void Greedy_stripesets_overlap_once_at_most_and_are_balanced(int devices, int width, int stripesets)
    {
        StripesetTable table = Place("g-sodp", devices, width);

        Assert.Equal(stripesets, table.Stripesets.Length);
        Assert.All(Meetings(table), meetings => Assert.Equal(1, meetings));
        Assert.All(Enumerable.Range(0, devices), device => Assert.Equal(stripesets * width / devices, table.SeatsOf(device).Length));
    }

    [Theory]
    [InlineData("fixed", 14, 4)]
    [InlineData("rotate", 10, 7)]
    [InlineData("rotate", 12, 4)]
    [InlineData("draid", 17, 5)]
    [InlineData("complete", 8, 3)]
    [InlineData("g-sodp", 17, 4)]
    public void The_reported_quality_is_that_of_the_table(string name, int devices, int width)
    {
        StripesetTable table = Place(name, devices, width);
        int[][] rows = table.Stripesets;
        int[] seats = [.. Enumerable.Range(0, devices).Select(device => rows.Count(row => row.Contains(device)))];

        TableQuality quality = TableQuality.Of(table);

        Assert.All(rows, row => Assert.Equal(width, row.Distinct().Count()));
        Assert.Equal(Subsets.All(rows.Length, 2).Max(pair => rows[pair[0]].Intersect(rows[pair[1]]).Count()), quality.MaxOverlap);
        Assert.Equal(new CountRange(seats.Min(), seats.Max()), quality.StripesetsPerDevice);
        Assert.Equal(Meetings(table).Max(), quality.StripesetsPerPair.Max);
    }

    [Fact]
    public void The_left_rotation_lays_stripesets_end_to_end() =>
        Assert.Equal([7, 8, 9, 0, 1, 2, 3], Place("rotate", 10, 7).Stripesets[1]);

    [Theory]
    [InlineData("o-sodp", 17, 4, "16 devices")]
    [InlineData("o-sodp", 100, 10, "91 devices")]
    [InlineData("o-sodp", 36, 6, "31 devices")]
    [InlineData("g-sodp", 84, 10, "91 devices")]
    [InlineData("g-sodp", 22, 5, "21 devices, or 23 devices")]
    [InlineData("complete", 121, 10, "draid on 121")]
    [InlineData("rotate", 3, 4, "4 devices")]
    [InlineData("draid", int.MaxValue, 4, "1024 devices")]
    public void An_impossible_request_names_the_nearest_that_works(string name, int devices, int width, string nearest) =>
        Assert.Contains(nearest, Assert.Throws<ArgumentException>(() => Place(name, devices, width)).Message);

    private static StripesetTable Place(string name, int devices, int width) =>
        new Placer(PlacementNames.Parse(name), width, TableLimits.Host).Place(devices);

    private static int[] Meetings(StripesetTable table) =>
        [.. table.Stripesets
            .SelectMany(row =>
                Subsets.All(row.Length, 2).Select(pair => (Math.Min(row[pair[0]], row[pair[1]]), Math.Max(row[pair[0]], row[pair[1]]))))
            .CountBy(pair => pair).Select(count => count.Value)];

    private static void AssertEveryPairMeetsOnce(int devices, int width)
    {
        StripesetTable table = Place("o-sodp", devices, width);

        Assert.All(table.Stripesets, row => Assert.Equal(width, row.Distinct().Count()));
        Assert.Equal(Enumerable.Repeat(1, devices * (devices - 1) / 2), Meetings(table));
    }
}
