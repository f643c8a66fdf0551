using System.Diagnostics;
using System.Text.Json;

namespace XorPod.Cli.Tests.Commands;

/// <summary>What hands and bad luck do to the chips' files and to the process.</summary>
public sealed class AccidentTests : IDisposable
{
    private readonly PodFolder _pod = new(10);
    private readonly byte[] _data;

    public AccidentTests()
    {
        _pod.Format("--layout", "punctured:2", "--tolerance", "2");
        _data = _pod.Store(600_000);
    }

    public void Dispose() => _pod.Dispose();

    [Fact]
    public void Shuffled_chips_are_known_by_their_labels()
    {
        int[] sockets = [.. Enumerable.Range(0, 10)];
        _pod.Pull(sockets);
        Array.ForEach(sockets, socket => _pod.PutBack(socket, into: ((3 * socket) + 1) % 10));

        _pod.AssertState("healthy", 0, safeFailures: 2);
        Assert.Equal(2, _pod.Status.Chip(7).Number("member"));
        _pod.AssertHolds(_data);
    }

    [Fact]
    public void Status_names_a_missing_chip_the_next_step_and_the_failures_still_safe()
    {
        _pod.Pull(4);

        string text = _pod.Tool("status").Output;

        Assert.Contains("No chip answers in socket 4", text);
        Assert.Contains("xorpod rebuild", text);
        Assert.Contains("Any one more chip can fail", text);
        Assert.Equal("missing", _pod.Status.Chip(4).Text("state"));
        Assert.Contains("blank", _pod.Tool("rebuild") is { ExitCode: 1 } refused ? refused.Error : "");
    }

    [Fact]
    public void A_chip_that_missed_writes_is_caught_up_when_it_returns()
    {
        byte[] newer = PodFolder.RandomBytes(_data.Length, seed: 2);
        _pod.Pull(4);
        _pod.TryWrite(newer).Succeeded();
        _pod.PutBack(4);

        _pod.AssertHolds(newer);
        _pod.Tool("rebuild").Succeeded();
        _pod.AssertState("healthy", 0, safeFailures: 2);
        _pod.Pull(5, 6);
        _pod.AssertHolds(newer);
    }

    [Fact]
    public void Scrub_repairs_a_changed_byte_and_charges_its_chip()
    {
        int socket = _pod.Corrupt(_data.AsSpan(9000, 32));

        JsonElement first = _pod.Tool("scrub", "--json").Succeeded().Json;

        Assert.Equal((1, 0), (first.Number("repairedBlocks"), first.Number("lostBlocks")));
        Assert.Equal(
            [socket],
            _pod.Status.Items("chips").Where(chip => chip.Number("errors") > 0).Select(chip => (int)chip.Number("socket")));
        Assert.Equal(0, _pod.Tool("scrub", "--json").Succeeded().Json.Number("repairedBlocks"));
    }

    [Fact]
    public void A_read_repairs_what_it_finds()
    {
        int socket = _pod.Corrupt(_data.AsSpan(9000, 32));

        _pod.AssertHolds(_data);

        Assert.True(_pod.Status.Chip(socket).Number("errors") > 0);
        Assert.Equal(0, _pod.Tool("scrub", "--json").Succeeded().Json.Number("repairedBlocks"));
    }

    [Fact]
    public void A_chip_full_of_noise_is_read_around_and_erased_only_by_force()
    {
        byte[] noise = PodFolder.RandomBytes(512 << 10, seed: 3);
        File.WriteAllBytes(_pod.ChipFile(2), noise);

        _pod.AssertHolds(_data);
        Assert.Equal(1, _pod.Tool("rebuild").ExitCode);
        Assert.Contains("--force", _pod.Tool("spare", "2").Error);
        Assert.Equal(noise, File.ReadAllBytes(_pod.ChipFile(2)));

        _pod.Tool("spare", "2", "--force", "--yes").Succeeded();
        _pod.AssertState("healthy", 0, safeFailures: 2);
    }

    [Fact]
    public void A_fatal_set_exits_with_4_names_the_lost_ranges_and_serves_the_rest()
    {
        _pod.Pull(FatalSet());

        Run read = _pod.Tool("read", _pod.PathOf("copy"), "--length", $"{_data.Length}", "--json");

        (int Offset, int Length)[] lost = [.. read.Json.Items("lostRanges")
            .Select(range => ((int)range.Number("offsetBytes"), (int)range.Number("lengthBytes")))];
        byte[] expected = [.. _data];
        Array.ForEach(lost, range => Array.Clear(expected, range.Offset, range.Length));
        Assert.Equal(4, read.ExitCode);
        Assert.Contains($"{lost[0].Offset}-{lost[0].Offset + lost[0].Length - 1}", read.Error);
        Assert.InRange(lost.Sum(range => range.Length), 1, _data.Length / 5);
        Assert.Equal(expected, File.ReadAllBytes(_pod.PathOf("copy")));
        _pod.AssertHolds(_data[(lost[0].Offset + lost[0].Length)..lost[1].Offset], lost[0].Offset + lost[0].Length);
        _pod.AssertState("lost", 4, safeFailures: 0);
        Assert.Equal(
            lost.Select(range => (long)range.Offset),
            _pod.Status.Items("lostRanges").Select(range => range.Number("offsetBytes")));
        Assert.Equal(4, _pod.Tool("scrub").ExitCode);

        _pod.PutBack(FatalSet()[0]);
        _pod.AssertHolds(_data);
    }

    [Fact]
    public void A_loss_is_given_up_only_when_asked_and_a_backup_then_heals_the_array()
    {
        _pod.Tool("policy", "--failures", "off").Succeeded();
        _pod.Replace(FatalSet());

        Assert.Equal(4, _pod.Tool("rebuild").ExitCode);
        Assert.Contains("--yes", _pod.Tool("rebuild", "--accept-loss").Error);
        Assert.Contains("backup", _pod.Tool("rebuild", "--accept-loss", "--yes").Error);
        _pod.TryWrite([.. _data, .. new byte[4096 - (_data.Length % 4096)]]).Succeeded();
        _pod.Tool("rebuild").Succeeded();

        _pod.AssertState("healthy", 0, safeFailures: 2);
        _pod.AssertHolds(_data);
    }

    [Fact]
    public void With_nearly_all_chips_gone_nothing_is_served_until_they_are_back()
    {
        int[] gone = [.. Enumerable.Range(1, 9)];
        _pod.Pull(gone);

        _pod.AssertState("lost", 4, safeFailures: 0);
        Assert.Equal(4, _pod.Tool("read", _pod.PathOf("copy"), "--length", $"{_data.Length}").ExitCode);
        Assert.Equal(1, _pod.Tool("format", "--yes").ExitCode);

        Array.ForEach(gone, socket => _pod.PutBack(socket));
        _pod.AssertHolds(_data);
    }

    [Fact]
    public void Killing_the_process_in_a_write_leaves_each_block_old_or_new()
    {
        byte[] newer = PodFolder.RandomBytes(_data.Length, seed: 2);
        File.WriteAllBytes(_pod.PathOf("newer"), newer);
        string tool = typeof(XorPodCommand).Assembly.Location;
        using (Process writer = Process.Start("dotnet", [tool, "write", _pod.PathOf("newer"), "-d", $"sim:{_pod.Folder}"]))
        {
            while (!writer.HasExited && !Enumerable.Range(0, 10).Any(socket => Holds(socket, newer.AsSpan(100_000, 32))))
            {
                Thread.Sleep(1);
            }

            writer.Kill();
            writer.WaitForExit();
        }

        byte[] found = _pod.Tool("read", "-", "--length", $"{_data.Length}").Succeeded().OutputBytes;
        Assert.All(
            found.Chunk(4096).Zip(_data.Chunk(4096), newer.Chunk(4096)),
            block => Assert.True(block.First.SequenceEqual(block.Second) || block.First.SequenceEqual(block.Third)));
        _pod.AssertState("healthy", 0, safeFailures: 2);
        _pod.Pull(0, 9);
        _pod.AssertHolds(found);
    }

    /// <summary>A data device and both of its parities.</summary>
    private static int[] FatalSet()
    {
        JsonElement[] stripes = Run.Tool("layout", "show", "punctured:2", "--tolerance", "2", "--json").Json.Items("stripes");
        int device = stripes[0].Numbers("data")[0];
        return [device, .. stripes.Where(stripe => stripe.Numbers("data").Contains(device)).Select(stripe => (int)stripe.Number("parity"))];
    }

    private bool Holds(int socket, ReadOnlySpan<byte> bytes)
    {
        using var chip = new FileStream(_pod.ChipFile(socket), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var contents = new byte[chip.Length];
        chip.ReadExactly(contents);
        return contents.AsSpan().IndexOf(bytes) >= 0;
    }
}
