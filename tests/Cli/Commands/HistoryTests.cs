using System.Text.Json;

namespace XorPod.Cli.Tests.Commands;

/// <summary>Flushed data never goes back, and where the chips cannot show which is newest, the user chooses.</summary>
public class HistoryTests
{
    private static readonly string Length = $"{Forks.Old.Length}";

    [Fact]
    public void Chips_that_missed_a_write_do_not_undo_it_by_being_powered_alone()
    {
        using PodFolder pod = Forks.Written(2, "--layout", "mirror:1");
        Forks.WriteWithout(pod, Forks.New, 0);
        pod.Pull(1);

        Assert.Contains("may not be the newest", pod.Tool("read", "-", "--length", Length).Succeeded().Error);
        Assert.Contains("may not be the newest", Recover(pod).Succeeded().Error);
        Assert.True(pod.Status.GetProperty("mayBeStale").GetBoolean());
        Run.Tool("sim", "run", pod.Folder, "--for", "2h").Succeeded();
        pod.PutBack(1);

        pod.AssertHolds(Forks.New);
        Assert.False(pod.Status.GetProperty("mayBeStale").GetBoolean());
    }

    [Fact]
    public void A_read_glitch_at_mount_gives_the_newest_data_or_an_error()
    {
        using PodFolder pod = Forks.Written(2, "--layout", "mirror:1");
        pod.TryWrite(Forks.New).Succeeded();
        pod.Pull(1);
        byte[] chip = File.ReadAllBytes(pod.ChipFile(0));
        int successes = 0;
        for (int seed = 0; seed < 20; seed++)
        {
            File.WriteAllBytes(pod.ChipFile(0), chip);
            pod.Inject("flaky", "0", "--kind", "read", "--rate", "0.03", "--seed", $"{seed}");
            Run read = pod.Tool("read", "-", "--length", Length);
            Assert.True(read.ExitCode != 0 || read.OutputBytes.SequenceEqual(Forks.New), $"Seed {seed} read other bytes.");
            successes += read.ExitCode == 0 ? 1 : 0;
        }

        Assert.NotEqual(0, successes);
    }

    [Fact]
    public void A_conflict_is_described_and_either_side_is_copied_out_with_no_byte_changed()
    {
        using PodFolder pod = Forks.SplitMirror();
        string before = pod.Digest();

        pod.AssertState("conflict", exitCode: 4, safeFailures: 0);
        JsonElement status = pod.Status;
        Assert.False(status.GetProperty("writable").GetBoolean());
        Assert.Equal(
            [(0, 40_960), (1, 8192)],
            status.Items("sides").Select(side => (side.Numbers("sockets").Single(), side.Number("changedBytes"))).Order());
        Assert.Contains("socket 1: array", pod.Tool("status").Output);
        Assert.Contains("conflict", pod.Tool("monitor", "--once").Succeeded().Output);
        pod.AssertRefused(4, "xorpod resolve", "read", "-", "--length", Length);
        pod.AssertRefused(4, "xorpod resolve", () => pod.TryWrite(Forks.Old));
        pod.AssertRefused(4, "xorpod resolve", "rebuild");
        pod.AssertRefused(1, "names no side", "read", "-", "--length", Length, "--side", "5");
        pod.AssertRefused(1, "outside the volume", "read", "-", "--length", "1GiB", "--side", "1");
        Assert.Equal(4, Recover(pod).ExitCode);
        Assert.False(File.Exists(pod.PathOf("image")));
        AssertSideHolds(pod, 0, Forks.New);
        AssertSideHolds(pod, 1, Forks.Other);
        Assert.Equal(before, pod.Digest());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Resolve_asks_first_and_then_keeps_the_side_that_was_named(int kept)
    {
        using PodFolder pod = Forks.SplitMirror();
        string before = pod.Digest();
        Assert.Contains($"GIVES UP, for good, what only this side has: socket {1 - kept}", pod.Tool("resolve", "--keep", $"{kept}").Error);
        Assert.Equal(before, pod.Digest());
        pod.AssertRefused(1, "names no side", "resolve", "--keep", "5", "--yes");
        pod.AssertRefused(2, "no socket", "resolve", "--keep", "999", "--yes");

        pod.Tool("resolve", "--keep", $"{kept}", "--yes").Succeeded();

        Assert.Contains("nothing to resolve", pod.Tool("resolve", "--keep", $"{kept}").Succeeded().Output);
        pod.Tool("rebuild").Succeeded();
        Assert.Contains("kept one side", pod.Tool("events").Output);
        pod.Pull(kept);
        pod.AssertHolds(kept == 0 ? Forks.New : Forks.Other);
    }

    [Theory]
    [InlineData(false, "format")]
    [InlineData(false, "burnin")]
    [InlineData(true, "format")]
    [InlineData(true, "burnin")]
    public void Format_and_burn_in_work_in_a_conflict_when_forced(bool ofArrays, string command)
    {
        using PodFolder pod = ofArrays ? Forks.WithOtherArray(itsChips: 2, present: 2) : Forks.SplitMirror();
        Assert.Equal("conflict", pod.Status.Text("state"));
        pod.AssertRefused(1, "--force", command, "--yes");

        pod.Tool(command, "--yes", "--force").Succeeded();

        Assert.Equal(command == "format" ? "healthy" : "unformatted", pod.Status.Text("state"));
    }

    [Fact]
    public void A_chip_of_a_diverged_copy_is_set_aside_warned_of_and_left_alone()
    {
        using PodFolder pod = Forks.WithTwinChip(2);
        byte[] twin = File.ReadAllBytes(pod.ChipFile(2));

        Run read = pod.Tool("read", "-", "--length", Length).Succeeded();
        Run recover = Recover(pod).Succeeded();
        pod.TryWrite(Forks.New).Succeeded();
        pod.Tool("rebuild");

        Assert.Equal(Forks.New, read.OutputBytes);
        Assert.Equal(Forks.New, File.ReadAllBytes(pod.PathOf("image"))[..Forks.New.Length]);
        Assert.All([read, recover], run => Assert.Contains("et aside", run.Error));
        Assert.Equal("set-aside", pod.Status.Chip(2).Text("state"));
        Assert.DoesNotContain("--force", pod.Tool("status").Output);
        Assert.Equal(twin, File.ReadAllBytes(pod.ChipFile(2)));
        pod.Tool("burnin", "2", "--force", "--yes").Succeeded();
        pod.Tool("rebuild").Succeeded();
    }

    [Fact]
    public void More_chips_of_another_array_do_not_hide_a_whole_one()
    {
        using PodFolder pod = Forks.WithOtherArray(itsChips: 21, present: 9);

        Recover(pod).Succeeded();

        Assert.Equal(Forks.Old, File.ReadAllBytes(pod.PathOf("image"))[..Forks.Old.Length]);
        pod.AssertHolds(Forks.Old);
        Assert.Equal("other-array", pod.Status.Items("problems").Single().Text("kind"));
        Assert.DoesNotContain("--force", pod.Tool("status").Succeeded().Output);
    }

    [Fact]
    public void Between_two_whole_arrays_the_count_of_chips_decides_nothing_and_resolve_erases_neither()
    {
        using PodFolder pod = Forks.WithOtherArray(itsChips: 10, present: 10);
        Assert.Contains("Choose one with --array", Recover(pod).Error);
        Assert.DoesNotContain("--force", pod.Tool("status").Output);
        AssertSideHolds(pod, 0, Forks.Old);

        pod.Tool("resolve", "--keep", "0", "--yes").Succeeded();

        pod.AssertHolds(Forks.Old);
        AssertSideHolds(pod, 4, Forks.New);
    }

    [Fact]
    public void When_the_newest_is_incomplete_status_names_its_chips_and_nothing_passes_the_older_off_as_right()
    {
        using PodFolder pod = Forks.NewestIncomplete();

        JsonElement problem = pod.Status.Items("problems")[0];
        Assert.Equal("newest-incomplete", problem.Text("kind"));
        Assert.Contains("last seen in socket 3", problem.Text("action"));
        Assert.Equal(4, pod.Tool("read", "-", "--length", Length).ExitCode);
        pod.AssertRefused(4, "newest data", () => pod.TryWrite(Forks.Old));
        Assert.Equal((4, 4), (Recover(pod).ExitCode, Recover(pod, "--side", "0").ExitCode));
        Assert.Equal(Forks.Old, File.ReadAllBytes(pod.PathOf("image"))[..Forks.Old.Length]);

        pod.PutBack(3);
        pod.AssertHolds(Forks.New);
    }

    [Fact]
    public void One_newer_dump_among_old_ones_keeps_recover_from_passing_the_old_state_as_right()
    {
        using PodFolder pod = Forks.Written(10), old = new(10);
        Array.ForEach([.. Enumerable.Range(0, 10)], socket => File.Copy(pod.ChipFile(socket), old.ChipFile(socket), overwrite: true));
        pod.Store();

        foreach (int socket in Enumerable.Range(0, 10))
        {
            File.Copy(pod.ChipFile(socket), Path.Combine(old.Folder, "newer.bin"), overwrite: true);
            Assert.Equal(4, Recover(old).ExitCode);
        }
    }

    private static Run Recover(PodFolder pod, params string[] options) =>
        Run.Tool(["recover", pod.Folder, pod.PathOf("image"), .. options]);

    private static void AssertSideHolds(PodFolder pod, int socket, byte[] data)
    {
        Assert.Equal(data, pod.Tool("read", "-", "--length", Length, "--side", $"{socket}").Succeeded().OutputBytes);
        foreach (string side in (string[])[$"{socket}", pod.ChipFile(socket)])
        {
            Recover(pod, "--side", side).Succeeded();
            Assert.Equal(data, File.ReadAllBytes(pod.PathOf("image"))[..data.Length]);
        }
    }
}
