using System.Text.Json;

namespace XorPod.Cli.Tests.Commands;

public class GrowTests
{
    [Fact]
    public void Status_offers_what_growing_then_gives()
    {
        using var pod = new PodFolder(10);
        long before = pod.Format().Number("capacityBytes");
        byte[] data = pod.Store();
        Assert.Equal(0, pod.Status.Number("growthGainBytes"));
        pod.Replace([.. Enumerable.Range(10, 11)]);
        long gain = pod.Status.Number("growthGainBytes");

        Run preview = pod.Tool("grow");
        JsonElement grown = pod.Tool("grow", "--yes", "--json").Succeeded().Json;

        Assert.Equal(1, preview.ExitCode);
        Assert.All(["tuned:3 on 21 chips", "capacity:", "nines:", "time: about", "--yes"], words => Assert.Contains(words, preview.Error));
        Assert.Equal(("tuned:3", 3, before + gain), (grown.Text("layout"), grown.Number("tolerance"), grown.Number("sizeBytes")));
        pod.AssertState("healthy", 0, 3);
        pod.AssertHolds(data);
    }

    [Theory]
    [InlineData("mirror:1", 2, 2, "raid:1x3+1")]
    [InlineData("tuned:2", 10, 3, "flat:13")]
    [InlineData("dense:12", 12, 2, "dense:14")]
    public void Without_a_layout_the_blank_chips_are_used_at_the_same_tolerance(string from, int chips, int blanks, string to)
    {
        using var pod = new PodFolder(chips);
        long tolerance = pod.Format("--layout", from).Number("tolerance");
        pod.Replace([.. Enumerable.Range(chips, blanks)]);

        JsonElement grown = pod.Tool("grow", "--yes", "--json").Succeeded().Json;

        Assert.Equal((to, tolerance), (grown.Text("layout"), grown.Number("tolerance")));
    }

    [Fact]
    public void A_growth_in_the_middle_is_shown_is_read_by_recover_and_is_waited_for()
    {
        using var pod = new PodFolder(10, "--chip-size", "1MiB");
        pod.Format();
        byte[] data = pod.Store();
        pod.Inject("replace", "10-20", "--chip-size", "1MiB");
        pod.Tool("grow", "--yes", "--no-wait").Succeeded();
        Assert.Contains("still growing into tuned:3", pod.Tool("grow", "--layout", "flat:21", "--yes").Error);
        PodFolder.RandomBytes(4096, seed: 2).CopyTo(data, 0);
        pod.TryWrite(data[..4096]).Succeeded();
        pod.Pull(2, 15);

        Run.Tool("recover", pod.Folder, pod.PathOf("volume.img")).Succeeded();
        pod.PutAllBack();

        Assert.Equal(data, File.ReadAllBytes(pod.PathOf("volume.img"))[..data.Length]);
        Assert.Matches(@"growth: \d+% done", pod.Tool("status").Succeeded().Output);
        Assert.Equal("healthy", pod.Tool("grow", "--json").Succeeded().Json.Text("state"));
        Assert.Contains("already uses all", pod.Tool("grow", "--layout", "tuned:3", "--yes").Succeeded().Output);
    }

    [Theory]
    [InlineData("flaky", "10", "--kind", "program", "--rate", "1")]
    [InlineData("fake-capacity", "10")]
    public void A_bad_new_chip_is_refused_before_a_ring_gives_way(params string[] fault)
    {
        using var pod = new PodFolder(10);
        long capacity = pod.Format("--tolerance", "2").Number("capacityBytes");
        File.WriteAllBytes(pod.PathOf("entry"), PodFolder.RandomBytes((int)capacity / 8));
        for (int entry = 0; entry < 7; entry++)
        {
            Run.Tool("files", "append", "-d", $"sim:{pod.Folder}", pod.PathOf("entry"), "log", "--ring").Succeeded();
        }

        pod.Replace([10]);
        pod.Inject(fault);
        string before = Run.Tool("files", "ls", "-d", $"sim:{pod.Folder}").Succeeded().Output;

        Run refused = pod.Tool("grow", "--layout", "flat:11", "--tolerance", "3", "--yes");

        Assert.Equal(1, refused.ExitCode);
        Assert.All(["rings give up at least", "Socket 10"], words => Assert.Contains(words, refused.Error));
        Assert.Equal(before, Run.Tool("files", "ls", "-d", $"sim:{pod.Folder}").Output);
    }

    [Fact]
    public void Small_blank_chips_do_not_keep_large_members_from_being_used()
    {
        using var pod = new PodFolder(2, "--chip-size", "256KiB");
        pod.Format();
        foreach (string socket in (string[])["0", "1"])
        {
            pod.Inject("replace", socket, "--chip-size", "2MiB");
            pod.Tool("rebuild").Succeeded();
        }

        pod.Inject("replace", "2-3", "--chip-size", "256KiB");

        Assert.Equal("mirror:1", pod.Tool("grow", "--yes", "--json").Succeeded().Json.Text("layout"));
        Assert.Contains("Left out sockets 2, 3", pod.Tool("grow", "--yes").Succeeded().Error);
    }

    [Fact]
    public void Larger_chips_are_taken_up_once_all_are_replaced()
    {
        using var pod = new PodFolder(2);
        long before = pod.Format().Number("sizeBytes");
        byte[] data = pod.Store();
        foreach (int socket in (int[])[0, 1])
        {
            Assert.Equal(0, pod.Status.Number("growthGainBytes"));
            pod.Inject("replace", $"{socket}", "--chip-size", "2MiB");
            pod.Tool("rebuild").Succeeded();
        }

        Assert.Contains("'xorpod grow' would add", pod.Tool("status").Output);
        Assert.True(pod.Tool("grow", "--yes", "--json").Succeeded().Json.Number("sizeBytes") > 3 * before);
        pod.AssertHolds(data);
        pod.AssertHolds(pod.Store());
    }

    [Fact]
    public void Banks_stay_safe_to_lose()
    {
        using var pod = new PodFolder(10);
        pod.Format("--bank-size", "3");
        byte[] data = pod.Store();
        pod.Replace([.. Enumerable.Range(10, 11)]);

        pod.Tool("grow", "--yes").Succeeded();

        Assert.Empty(pod.Status.Items("problems"));
        pod.Pull(0, 1, 2);
        pod.AssertHolds(data);
    }

    [Fact]
    public void Refusals_name_their_cause_and_change_nothing()
    {
        using var pod = new PodFolder(10);
        pod.Format("--layout", "raid:1x9+1");
        pod.Store();

        pod.AssertRefused(1, "does not fit the new layout", () => pod.Tool("grow", "--layout", "tuned:2", "--yes"));
        pod.AssertRefused(1, "needs 11 more chips", () => pod.Tool("grow", "--layout", "tuned:3", "--yes"));
        pod.AssertRefused(1, "fewer chips", () => pod.Tool("grow", "--layout", "mirror:2", "--yes"));
        pod.AssertRefused(2, "never shrinks", () => pod.Tool("grow", "--size", "64KiB", "--yes"));
        pod.Inject("replace", "10", "--chip-size", "256KiB");
        pod.AssertRefused(1, "smaller than", () => pod.Tool("grow", "--yes"));
        File.WriteAllBytes(pod.ChipFile(11), PodFolder.RandomBytes(512 << 10));
        pod.AssertRefused(1, "Other data is on socket 11", () => pod.Tool("grow", "--yes"));
        pod.Pull(3);
        Assert.Contains("rebuilt before it grows", pod.Tool("grow", "--yes").Error);
    }
}
