using System.Text.Json;

namespace XorPod.Cli.Tests.Fitting;

/// <summary>Runs <c>fit</c> on a table. Lines are written with | between them, and an option's spaces as ~.</summary>
public abstract class FitTest : IDisposable
{
    protected const string Usual = "--time hours --event failed";
    protected const string Clean = "hours,failed|120,1|260,1|310,0|480,1|700,0|700,0";

    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string[] Warnings(Run run) =>
        [.. run.Json.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString())];

    private protected static void AssertSameFit(Run expected, Run actual, double times = 1)
    {
        (JsonElement one, JsonElement other) = (expected.Succeeded().Json, actual.Succeeded().Json);
        Assert.Equal(one.GetProperty("devices").GetInt64(), other.GetProperty("devices").GetInt64());
        Assert.Equal(one.GetProperty("shape").GetDouble(), other.GetProperty("shape").GetDouble(), precision: 7);
        Assert.Equal(times, other.GetProperty("scale").GetDouble() / one.GetProperty("scale").GetDouble(), tolerance: 1e-7 * times);
    }

    private protected Run Fit(string lines, string options)
    {
        File.WriteAllText(Folder.PathOf("lives.csv"), lines.Replace('|', '\n'));
        return Tool($"fit @lives.csv {options}");
    }

    /// <summary>@ marks a file in the scratch folder.</summary>
    private protected Run Tool(string line) => Run.Tool(
        [.. line.Split(' ').Select(word => word.StartsWith('@') ? Folder.PathOf(word[1..]) : word.Replace('~', ' ')), "--json"]);
}
