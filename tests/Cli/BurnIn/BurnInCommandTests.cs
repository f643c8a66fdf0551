using System.Text.Json;

namespace XorPod.Cli.Tests.BurnIn;

public sealed class BurnInCommandTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly string _folder;

    public BurnInCommandTests()
    {
        _folder = _scratch.PathOf("pod <b>");
        Run.Tool("sim", "create", _folder, "--chips", "8", "--part", "fram", "--chip-size", "512KiB").Succeeded();
    }

    [Fact]
    public void A_bad_chip_is_named_in_all_reports_and_left_out_by_format()
    {
        Inject("fake-capacity", "2");
        Inject("kill", "5");

        Run run = BurnIn("--yes", "--json");

        Assert.Equal(3, run.ExitCode);
        Assert.Equal(
            ["good", "good", "bad", "good", "good", "good", "good"],
            Chips(run.Json).Select(chip => chip.GetProperty("verdict").GetString()));
        Assert.Equal(5, run.Json.GetProperty("emptySockets").EnumerateArray().Single().GetInt32());
        Assert.Contains("0% Checking sizes and addresses", run.Error);
        Assert.Equal(run.Output.ReplaceLineEndings(), File.ReadAllText(_scratch.PathOf("report.json")).ReplaceLineEndings());
        string page = File.ReadAllText(_scratch.PathOf("report.html"));
        Assert.Contains("Fake capacity: it claims 512 KiB and holds 256 KiB.", page);
        Assert.DoesNotContain("<b>", page);
        Assert.Contains("Left out socket 2: burn-in found it bad", Device("format", "--yes").Succeeded().Output);
        Run.Tool("fit", _scratch.PathOf("report.json")).Succeeded();
    }

    [Fact]
    public void An_empty_socket_that_is_named_is_bad()
    {
        Inject("kill", "1");

        Run run = BurnIn("0-1", "--yes");

        Assert.Equal(3, run.ExitCode);
        Assert.Contains("No chip answers in this socket", run.Output);
    }

    [Fact]
    public void An_array_is_not_touched_unasked_and_survives_the_non_destructive_form()
    {
        byte[] data = new byte[64 << 10];
        new Random(1).NextBytes(data);
        Device("format", "--layout", "sspiral:3,2", "--spares", "0", "--yes").Succeeded();
        Run.WithInput(data, "write", "-", "-d", $"sim:{_folder}").Succeeded();
        byte[] chip = File.ReadAllBytes(Path.Combine(_folder, "chip-000.bin"));

        Assert.True(BurnIn("--yes") is { ExitCode: 1 } whole && whole.Error.Contains("--force"));
        Assert.True(BurnIn("0", "--yes", "--force") is { ExitCode: 1 } part && part.Error.Contains("evict"));
        Assert.True(BurnIn("--force") is { ExitCode: 1 } unconfirmed && unconfirmed.Error.Contains("DESTROYS"));
        Assert.Equal(chip, File.ReadAllBytes(Path.Combine(_folder, "chip-000.bin")));
        Assert.Equal(6, Chips(BurnIn("--non-destructive", "--json").Succeeded().Json).Length);
        Assert.Equal(data, Device("read", "-", "--length", "64KiB").OutputBytes);
    }

    [Theory]
    [InlineData(2, "--passes must be", "--passes", "0")]
    [InlineData(2, "no socket 200", "200", "--yes")]
    [InlineData(2, "not a socket", "first")]
    [InlineData(2, "bare number is hours", "--wait", "90")]
    [InlineData(2, "whole array", "--non-destructive", "--force")]
    [InlineData(1, "no array", "--non-destructive")]
    [InlineData(1, "--yes")]
    public void A_request_that_cannot_be_met_says_why(int exitCode, string message, params string[] args)
    {
        Run run = BurnIn(args);

        Assert.Equal(exitCode, run.ExitCode);
        Assert.Contains(message, run.Error);
        Assert.False(File.Exists(_scratch.PathOf("report.json")));
    }

    public void Dispose() => _scratch.Dispose();

    private static JsonElement[] Chips(JsonElement report) => [.. report.GetProperty("chips").EnumerateArray()];

    private void Inject(params string[] args) => Run.Tool(["sim", "inject", _folder, .. args]).Succeeded();

    private Run Device(params string[] args) => Run.Tool([.. args, "-d", $"sim:{_folder}"]);

    private Run BurnIn(params string[] args) => Device(["burnin", .. args, "--report", _scratch.PathOf("report.html")]);
}
