using System.Text.Json;

namespace XorPod.Cli.Tests.Commands;

/// <summary>Store a file, lose chips, change the tolerance, read it back.</summary>
public sealed class MainJobTests : IDisposable
{
    private readonly PodFolder _pod = new(21);

    public void Dispose() => _pod.Dispose();

    [Fact]
    public void A_file_survives_three_lost_chips_a_rebuild_and_both_switches()
    {
        byte[] data = PodFolder.RandomBytes(700_001);
        (string original, string copy) = (_pod.PathOf("my file.bin"), _pod.PathOf("copy.bin"));
        File.WriteAllBytes(original, data);
        _pod.Format("--layout", "punctured:3");
        long narrowBytes = _pod.Status.Number("capacityBytes");

        _pod.Tool("write", original).Succeeded();
        _pod.AssertState("healthy", 0, safeFailures: 3);
        _pod.Pull(0, 7, 20);
        _pod.AssertState("degraded", 3, safeFailures: 1); // These three happen to be in no fatal set of four.
        _pod.Tool("read", copy, "--length", "700001").Succeeded();
        Assert.Equal(data, File.ReadAllBytes(copy));

        _pod.Replace(0, 7, 20);
        _pod.Tool("rebuild").Succeeded();
        _pod.AssertState("healthy", 0, safeFailures: 3);

        _pod.Tool("tolerance", "2").Succeeded();
        JsonElement wide = _pod.Status;
        Assert.Equal(2, wide.Number("tolerance"));
        Assert.InRange((double)wide.Number("capacityBytes") / narrowBytes, 1.2, 1.3);
        _pod.TryWrite(data, offset: 1 << 20).Succeeded();

        _pod.Tool("tolerance", "3").Succeeded();
        JsonElement narrow = _pod.Status;
        Assert.Equal(
            (3, narrowBytes, wide.Number("sizeBytes")),
            (narrow.Number("tolerance"), narrow.Number("capacityBytes"), narrow.Number("sizeBytes")));
        _pod.Pull(1, 2, 3);
        _pod.AssertHolds(data);
        _pod.AssertHolds(data, offset: 1 << 20);
    }

    [Fact]
    public void Probe_and_status_have_the_fields_that_scripts_rely_on()
    {
        JsonElement probed = _pod.Tool("probe", "--json").Succeeded().Json.Chip(20);
        Assert.Equal(("EF4018", 512 << 10, 256), (probed.Text("jedecId"), probed.Number("sizeBytes"), probed.Number("pageBytes")));
        _pod.AssertState("unformatted", 0, safeFailures: 0);

        _pod.Format();
        _pod.Store(8192);
        JsonElement status = _pod.Status;
        Assert.Equal(
            (3, 8192, status.Number("capacityBytes")),
            (status.Number("tolerance"), status.Number("usedBytes"), status.Number("sizeBytes")));
        Assert.Equal(typeof(Core.Pod).Assembly.GetName().Version.ToString(3), status.Text("firmwareVersion"));
        Assert.Equal(21, status.Items("chips").Length);
        Assert.All(status.Items("chips"), chip => Assert.Equal(("online", 0), (chip.Text("state"), chip.Number("errors"))));
        Assert.Contains(status.Items("chips"), chip => chip.Number("maxEraseCount") > 0);
    }

    [Fact]
    public void Writes_and_trims_of_any_range_leave_the_bytes_around_them()
    {
        _pod.Format();
        byte[] expected = [.. _pod.Store(40_000), .. new byte[9000]];
        byte[] patch = PodFolder.RandomBytes(5000, seed: 2);

        _pod.TryWrite(patch, offset: 1001).Succeeded();
        _pod.TryWrite([], offset: 77).Succeeded();
        JsonElement trimmed = _pod.Tool("trim", "--offset", "10000", "--length", "20KiB", "--json").Succeeded().Json;

        patch.CopyTo(expected, 1001);
        expected.AsSpan(10_000, 20 << 10).Clear();
        Assert.Equal(4 * 4096, trimmed.Number("freedBytes"));
        _pod.AssertHolds(expected);
        _pod.AssertHolds(expected[4000..4100], offset: 4000);
    }

    [Fact]
    public void Work_that_is_not_waited_for_goes_on_at_the_next_start()
    {
        _pod.Format("--tolerance", "2");
        byte[] data = _pod.Store(1 << 20);

        Assert.False(_pod.Tool("tolerance", "3", "--no-wait", "--json").Succeeded().Json.GetProperty("finished").GetBoolean());
        _pod.AssertState("reconfiguring", 0, safeFailures: 2);
        _pod.AssertHolds(data);
        _pod.Tool("tolerance", "3").Succeeded();
        _pod.AssertState("healthy", 0, safeFailures: 3);
    }
}
