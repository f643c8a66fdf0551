using System.Text.Json;

namespace XorPod.Cli.Tests.Bursts;

public class BurstCommandTests
{
    [Fact]
    public void An_exact_result_has_no_interval()
    {
        JsonElement json = Burst("punctured:3 --failures 4 --json").Succeeded().Json;

        Assert.All(["lossProbability", "low", "high"], field => Assert.Equal(27.0 / 5985, json.GetProperty(field).GetDouble(), 12));
        Assert.True(json.GetProperty("exact").GetBoolean());
    }

    [Fact]
    public void The_report_compares_the_placements_that_fit()
    {
        using var folder = new ScratchFolder();
        string page = folder.PathOf("burst.html");

        Burst("raid:1x2+2 --failures 4 --placement g-sodp --devices 17 --window 1d --report", page).Succeeded();

        string html = File.ReadAllText(page);
        Assert.All(["<td>fixed</td>", "<td>complete</td>", "<td>g-sodp</td>", "<svg"], part => Assert.Contains(part, html));
        Assert.DoesNotContain("o-sodp", html);
    }

    [Theory]
    [InlineData("tuned:3 --failures 22", "the 21 devices")]
    [InlineData("tuned:3 --failures 4 --enclosures 0", "enclosures")]
    [InlineData("raid:1x8+8 --failures 60 --placement complete --devices 121 --window 1d", "xorpod: With so many devices down")]
    [InlineData("tuned:3 --failures 4 --spares 1", "needs --window")]
    [InlineData("tuned:3 --failures 4 --window soon", "--window")]
    [InlineData("raid:1x8+2 --failures 4 --placement o-sodp --devices 121", "g-sodp on 121")]
    public void Bad_input_is_refused_with_its_cause(string line, string cause)
    {
        Run run = Burst(line);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }

    private static Run Burst(string line, params string[] more) => Run.Tool(["analyze", "burst", .. line.Split(' '), .. more]);
}
