using System.Text.Json;

namespace XorPod.Cli.Tests.Advice;

/// <summary>What a real burn-in leaves, on the chips and in its report, as advise and fit read it.</summary>
public sealed class BurnInEvidenceTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Chips_that_burn_in_condemned_count_against_their_batch()
    {
        JsonElement clean = AdviceAfterBurnIn("clean", badSockets: null);
        JsonElement poor = AdviceAfterBurnIn("poor", badSockets: "10-13");
        JsonElement fit = Run.Tool("fit", _folder.PathOf("clean.json"), _folder.PathOf("poor.json"), "--shape", "1", "--json")
            .Succeeded().Json;

        Assert.Equal((2, "service"), (clean.GetProperty("tolerance").GetInt32(), clean.GetProperty("driver").GetString()));
        Assert.Equal((3, "burn-in"), (poor.GetProperty("tolerance").GetInt32(), poor.GetProperty("driver").GetString()));
        Assert.Contains("10 good; 4 bad and left out", poor.GetProperty("inputs").ToString());
        Assert.Equal(
            (28, 4, "cycles"),
            (fit.GetProperty("devices").GetInt32(), fit.GetProperty("failures").GetInt32(), fit.GetProperty("unit").GetString()));
    }

    private JsonElement AdviceAfterBurnIn(string name, string badSockets)
    {
        string pod = _folder.PathOf(name);
        Run.Tool("sim", "create", pod, "--chips", "14", "--chip-size", "128KiB").Succeeded();
        if (badSockets is not null)
        {
            Run.Tool("sim", "inject", pod, "stuck-bits", badSockets).Succeeded();
        }

        Assert.Equal(badSockets is null ? 0 : 3, Run.Tool("burnin", "-d", $"sim:{pod}", "--yes", "--report", $"{pod}.html").ExitCode);
        Run.Tool("format", "-d", $"sim:{pod}", "--layout", "punctured:2", "--yes").Succeeded();
        Run.Tool("policy", "-d", $"sim:{pod}", "--scrub-every", "1d").Succeeded();
        Run.Tool("sim", "run", pod, "--for", "4y").Succeeded();
        return Run.Tool("advise", "-d", $"sim:{pod}", "--json").Succeeded().Json;
    }
}
