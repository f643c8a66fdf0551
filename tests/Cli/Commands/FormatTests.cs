using System.Text.Json;

namespace XorPod.Cli.Tests.Commands;

public sealed class FormatTests
{
    [Fact]
    public void On_six_chips_it_picks_a_layout_and_says_why()
    {
        using var pod = new PodFolder(6);

        string text = pod.Tool("format", "--yes").Succeeded().Output;

        Assert.Contains("6 chips", text);
        Assert.Contains("survives any 2 failures", text);
        byte[] data = pod.Store();
        pod.Pull(1, 4);
        pod.AssertHolds(data);
    }

    [Theory]
    [InlineData("punctured:2", 10, 3)]
    [InlineData("tuned:3", 21, 3)]
    [InlineData("amended:2", 12, 3)]
    [InlineData("square:3", 15, 3)]
    [InlineData("sspiral:4,3", 8, 3)]
    [InlineData("mirror:3", 6, 1)]
    [InlineData("mirror-declustered:3", 6, 1)]
    [InlineData("raid:2x2+1", 6, 1)]
    [InlineData("shared:2x7", 15, 2)]
    public void Every_kind_of_layout_stores_data_at_its_tolerance(string spec, int chips, int tolerance)
    {
        using var pod = new PodFolder(chips);

        JsonElement formatted = pod.Format("--layout", spec);
        byte[] data = pod.Store(200_000);
        pod.Pull([.. Enumerable.Range(0, tolerance)]);

        Assert.Equal((spec, tolerance), (formatted.Text("layout"), formatted.Number("tolerance")));
        pod.AssertHolds(data);
    }

    [Fact]
    public void A_users_layout_is_stored_with_the_array()
    {
        using var pod = new PodFolder(5);
        string file = pod.PathOf("mine.json");
        File.WriteAllText(file, """
            { "devices": 5, "stripes": [{ "parity": 0, "data": [3, 4] }, { "parity": 1, "data": [3] }, { "parity": 2, "data": [4] }] }
            """);

        Assert.Equal(2, pod.Format("--layout", file).Number("tolerance"));
        File.Delete(file);
        byte[] data = pod.Store(100_000);
        pod.Pull(1, 3);

        pod.AssertHolds(data);
        pod.AssertRefused(1, "no form with that tolerance", "tolerance", "3");
    }

    [Fact]
    public void Spares_stand_by_and_chips_beyond_them_are_left_alone()
    {
        using var pod = new PodFolder(8);

        Assert.Equal([6], pod.Format("--layout", "sspiral:3,2", "--spares", "1").Numbers("spares"));

        Assert.Equal(("spare", "blank"), (pod.Status.Chip(6).Text("state"), pod.Status.Chip(7).Text("state")));
    }

    [Theory]
    [InlineData("rotate")]
    [InlineData("draid")]
    [InlineData("o-sodp")]
    public void A_placement_states_its_cost_and_rebuilds_into_spare_space(string placement)
    {
        using var pod = new PodFolder(13);

        string text = pod.Tool("format", "--layout", "raid:1x3+1", "--placement", placement, "--spares", "1", "--yes").Succeeded().Output;
        byte[] data = pod.Store(600_000);
        pod.Pull(2);
        pod.Tool("rebuild").Succeeded();
        pod.Pull(3);

        Assert.Matches(@"2 failures at once lose data [\d.]+% of the time, against [\d.]+%", text);
        pod.AssertHolds(data);
    }

    [Fact]
    public void The_fixed_placement_is_not_compared_with_itself()
    {
        using var pod = new PodFolder(8);

        Assert.Contains(
            "lose data 43% of the time.",
            pod.Tool("format", "--layout", "raid:1x3+1", "--placement", "fixed", "--yes").Succeeded().Output);
    }

    [Fact]
    public void With_chips_to_choose_from_the_shared_parity_goes_to_pcm()
    {
        using var pod = new PodFolder(8);
        pod.Inject("replace", "2", "--part", "pcm", "--chip-size", "512KiB");

        Assert.Contains("P5Q in socket 2", pod.Tool("format", "--layout", "shared:2x3", "--yes").Succeeded().Output);
        Assert.Equal(6, pod.Status.Chip(2).Number("member"));
    }

    [Fact]
    public void Chips_that_cannot_hold_the_array_are_refused_with_the_way_out()
    {
        using var tiny = new PodFolder(6, "--chip-size", "64KiB");
        using var small = new PodFolder(6);

        tiny.AssertRefused(1, "too small for this layout", "format", "--yes");
        small.AssertRefused(1, "smaller --size", "format", "--yes", "--size", "2GiB");
        small.AssertRefused(1, "smaller --size", "format", "--yes", "--size", "1TiB");
    }

    [Fact]
    public void Of_many_chips_status_lists_those_with_something_to_report()
    {
        using var pod = new PodFolder(36);
        pod.Format();
        pod.Pull(33);

        Assert.DoesNotContain("W25Q", pod.Tool("status").Output);
        Assert.Matches(@"(?s)33 +missing.*without errors: 35 chips", pod.Tool("status").Output);
        Assert.Equal(35, pod.Tool("status", "--all").Output.Split('\n').Count(line => line.Contains("W25Q", StringComparison.Ordinal)));
    }

    [Fact]
    public void Mixed_sizes_say_how_much_goes_unused()
    {
        using var pod = new PodFolder(6);
        pod.Inject("replace", "2", "--part", "gd25q128e", "--chip-size", "2MiB");

        Assert.Contains("1.5 MiB goes unused", pod.Tool("format", "--yes").Succeeded().Output);
        pod.AssertHolds(pod.Store(100_000));
    }

    [Fact]
    public void A_fixed_size_stays_through_a_switch_and_may_pass_4_GiB()
    {
        using var small = new PodFolder(10);
        small.Format("--size", "100KiB");
        small.Tool("tolerance", "2").Succeeded();
        Assert.Equal(100 << 10, small.Status.Number("sizeBytes"));

        using var large = new PodFolder(6, "--chip-size", "16MiB");
        byte[] data = PodFolder.RandomBytes(10_000);
        Assert.Equal(4200L << 20, large.Format("--size", "4200MiB").Number("sizeBytes"));
        large.TryWrite(data, (4L << 30) + 1).Succeeded();
        large.AssertHolds(data, (4L << 30) + 1);
        large.AssertHolds(new byte[data.Length], 1);
    }
}
