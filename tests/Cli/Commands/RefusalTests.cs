using System.Globalization;
using System.Text.RegularExpressions;

namespace XorPod.Cli.Tests.Commands;

/// <summary>Each refusal names its cause, and leaves the chips' files as they were.</summary>
public sealed class RefusalTests : IDisposable
{
    private readonly PodFolder _pod = new(10);

    public void Dispose() => _pod.Dispose();

    [Fact]
    public void A_switch_that_does_not_fit_names_the_bytes_whose_freeing_makes_it_fit()
    {
        _pod.Format("--tolerance", "2");
        byte[] data = _pod.Store();

        Run refusal = _pod.AssertRefused(1, "does not fit", "tolerance", "3");

        int bytesToFree = int.Parse(Regex.Match(refusal.Error, @"(\d+) bytes").Groups[1].Value, CultureInfo.InvariantCulture);
        _pod.Tool("trim", "--offset", "0", "--length", $"{bytesToFree - 4096}").Succeeded();
        _pod.AssertRefused(1, "4096 bytes", "tolerance", "3");
        _pod.Tool("trim", "--offset", "0", "--length", $"{bytesToFree}").Succeeded();
        _pod.Tool("tolerance", "3").Succeeded();
        _pod.AssertHolds(data[bytesToFree..], bytesToFree);
    }

    [Fact]
    public void A_range_past_the_end_is_refused_whole()
    {
        long sizeBytes = _pod.Format().Number("sizeBytes");
        string kept = _pod.PathOf("kept.txt");
        File.WriteAllText(kept, "kept");

        _pod.AssertRefused(1, "past the end", () => _pod.TryWrite(new byte[20_000], sizeBytes - 19_999));
        _pod.AssertRefused(1, "past the end", "trim", "--offset", "0", "--length", $"{sizeBytes + 1}");
        _pod.AssertRefused(1, "past the end", "read", kept, "--offset", "4TiB", "--length", "1");
        Assert.Equal("kept", File.ReadAllText(kept));
        _pod.TryWrite(new byte[20_000], sizeBytes - 20_000).Succeeded();
    }

    [Fact]
    public void A_full_array_refuses_new_blocks_and_still_overwrites()
    {
        _pod.Format("--size", "8MiB");
        byte[] data = _pod.Store();

        _pod.AssertRefused(1, "too full", () => _pod.TryWrite(new byte[8192], data.Length - 4096));
        Assert.Contains("The array is full", _pod.Tool("status").Output);
        byte[] newer = PodFolder.RandomBytes(data.Length, seed: 2);
        _pod.TryWrite(newer).Succeeded();
        _pod.AssertHolds(newer);
    }

    [Fact]
    public void Too_few_chips_are_refused()
    {
        _pod.AssertRefused(1, "needs 21 chips, and the enclosure has 10", "format", "--layout", "punctured:3", "--yes");
        _pod.AssertRefused(1, "and 1 spare", "format", "--layout", "punctured:2", "--spares", "1", "--yes");
    }

    [Fact]
    public void A_format_asks_first_and_destroys_an_array_only_by_force()
    {
        _pod.AssertRefused(1, "--yes", "format");
        _pod.Format();
        _pod.Store(8192);

        _pod.AssertRefused(1, "already hold an array", "format", "--yes");
        _pod.AssertRefused(1, "DESTROYS", "format", "--force");
        _pod.Format("--force");
        _pod.AssertHolds(new byte[8192]);
    }

    [Fact]
    public void A_format_leaves_other_data_alone_unless_forced()
    {
        File.WriteAllBytes(_pod.ChipFile(4), PodFolder.RandomBytes(512 << 10));

        _pod.AssertRefused(1, "socket 4", "format", "--yes");
        _pod.Format("--force");
    }

    [Fact]
    public void Without_an_array_each_command_points_to_format()
    {
        string[] commands =
        [
            "write -",
            "read - --length 1",
            "trim --offset 0 --length 1",
            "tolerance 3",
            "rebuild",
            "scrub",
            "events",
            "policy",
            "spare 1",
            "evict 1",
        ];

        Assert.All(
            commands,
            command =>
                _pod.AssertRefused(1, "xorpod format", () => Run.WithInput([1], [.. command.Split(' '), "-d", $"sim:{_pod.Folder}"])));
    }

    [Fact]
    public void Bad_input_exits_with_2()
    {
        _pod.Format();
        (string Command, string Words)[] cases =
        [
            ("tolerance 4", "2 or 3"),
            ("read - --length 12parsecs", "not a size"),
            ("read - --length -1", "not a size"),
            ("read -", "--length"),
            ("read - --length 1 --json", "standard output"),
            ("write no-such-file", "no-such-file"),
            ("write .", "folder"),
            ("format --force --yes --layout hexagon:3", "hexagon"),
            ("format --force --yes --layout raid:1x4+2", "analysis"),
            ("format --force --yes --placement sideways", "sideways"),
            ("format --force --yes --spares -1", "--spares"),
            ("format --force --yes --size 0", "--size"),
            ("evict 999", "no socket 999"),
            ("spare -1", "no socket -1"),
            ("policy --wear 101%", "1 to 100"),
            ("policy --failures 1", "2 chips or more"),
            ("policy --scrub-every 5min", "one hour"),
            ("policy --window 9000000y", "20 years"),
            ("events --from -1", "--from"),
            ("format --tolerance 5", "from 1 to 4"),
            ("read - --length 1 --offset 1,5MiB", "--offset: '1,5MiB' is not a size"),
            ("read - --length 99999999999999999999", "too large"),
            ("read no/such --length 1", "its folder does not exist"),
            ("advise --target-nines 1,0", "not '1,0'"),
        ];

        Assert.All(cases, bad => _pod.AssertRefused(2, bad.Words, bad.Command.Split(' ')));
    }

    [Fact]
    public void A_read_never_overwrites_the_enclosure_that_it_reads()
    {
        _pod.Format();

        _pod.AssertRefused(2, "part of the simulated enclosure", "read", _pod.ChipFile(3), "--length", "100");
        _pod.AssertRefused(
            2,
            "part of the simulated enclosure",
            "read",
            Path.Combine(_pod.Folder, "..", "pod", "enclosure.json"),
            "--length",
            "100");
        _pod.Tool("read", Path.Combine(_pod.Folder, "copy.bin"), "--length", "100").Succeeded();
    }

    [Fact]
    public void An_enclosure_in_which_no_chip_answers_does_not_pass_for_healthy()
    {
        _pod.Format();
        _pod.Pull([.. Enumerable.Range(0, 10)]);

        Run run = _pod.Tool("status");

        Assert.Equal(4, run.ExitCode);
        Assert.Contains("No usable chip answers", run.Output);
    }

    [Fact]
    public void A_device_that_is_not_there_exits_with_5()
    {
        File.WriteAllText(_pod.PathOf("plain"), "kept");

        _pod.AssertRefused(5, "xorpod ports", () => Run.Tool("status", "-d", _pod.PathOf("ttyNone")));
        _pod.AssertRefused(5, "serial port", () => Run.Tool("status", "-d", _pod.PathOf("plain")));
        _pod.AssertRefused(5, $"sim:{_pod.Folder}", () => Run.Tool("status", "-d", _pod.Folder));
        _pod.AssertRefused(5, "sim create", () => Run.Tool("status", "-d", $"sim:{_pod.PathOf("none")}"));
        _pod.AssertRefused(2, "TCP address", () => Run.Tool("status", "-d", "tcp:10810"));
        Assert.Equal("kept", File.ReadAllText(_pod.PathOf("plain")));
    }
}
