using System.Text;
using System.Text.Json;
using System.Xml.Linq;

namespace XorPod.Cli.Tests.Layouts;

public sealed class LayoutCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("punctured:3", "3", 21, 9)]
    [InlineData("tuned:5", "2", 55, 10)]
    [InlineData("flat:23", "2", 23, 7)]
    [InlineData("dense:21", "3", 21, 6)]
    [InlineData("dense:21", "4", 21, 9)]
    [InlineData("square:3", "3", 15, 9)]
    [InlineData("amended:2", "3", 12, 6)]
    [InlineData("sspiral:4,3", "3", 8, 4)]
    [InlineData("mirror:3", "1", 6, 3)]
    [InlineData("mirror-declustered:3", "1", 6, 15)]
    [InlineData("shared:2x7", "2", 15, 36)]
    public void A_shown_layout_reads_back_as_the_same_layout(string spec, string tolerance, int devices, int stripes)
    {
        Run shown = Run.Tool("layout", "show", spec, "--tolerance", tolerance, "--json", "--svg", _folder.PathOf("drawing.svg"))
            .Succeeded();
        string file = _folder.PathOf("saved by PowerShell.json");
        File.WriteAllText(file, shown.Output, Encoding.Unicode);

        Assert.Equal(devices, shown.Json.GetProperty("devices").GetInt32());
        Assert.Equal(stripes, shown.Json.GetProperty("stripes").GetArrayLength());
        Assert.All(
            shown.Json.GetProperty("stripes").EnumerateArray(),
            stripe => Assert.InRange(stripe.GetProperty("parity").GetInt32(), 0, devices - 1));
        Assert.Equal(
            shown.Output.Replace(spec, ""),
            Run.Tool("layout", "show", file, "--json").Succeeded().Output.Replace(Path.GetFileName(file), ""));
        Assert.Equal(FatalSets(spec, "--tolerance", tolerance), FatalSets(file));
        Assert.Contains(spec, XDocument.Load(_folder.PathOf("drawing.svg")).Root.Value);
    }

    [Fact]
    public void The_drawing_of_a_punctured_layout_has_a_dashed_diameter_in_each_colour()
    {
        Run.Tool("layout", "show", "punctured:4", "--svg", _folder.PathOf("graph.svg")).Succeeded();

        var colours = XDocument.Load(_folder.PathOf("graph.svg")).Descendants().Where(shape => shape.Name.LocalName == "line")
            .GroupBy(line => line.Attribute("stroke").Value).ToList();
        Assert.Equal([7, 7, 7, 7], colours.Select(edges => edges.Count()));
        Assert.All(colours, edges => Assert.Single(edges, edge => edge.Attribute("stroke-dasharray") is not null));
    }

    [Fact]
    public void Raid_6_is_shown_but_never_read_back_as_xor()
    {
        Run shown = Run.Tool("layout", "show", "raid:3x5+2", "--json").Succeeded();
        File.WriteAllText(_folder.PathOf("raid.json"), shown.Output);

        Assert.Equal(6, shown.Json.GetProperty("stripes").GetArrayLength());
        Assert.Equal(2, Run.Tool("layout", "show", _folder.PathOf("raid.json")).ExitCode);
    }

    [Fact]
    public void A_search_writes_both_forms_of_a_layout_that_beats_the_papers()
    {
        string file = _folder.PathOf("found.json");

        JsonElement found = Run.Tool("layout", "search", "4", "--rounds", "4", "--output", file, "--json").Succeeded().Json;

        Assert.Equal((56, 78), (found.GetProperty("fatalFours").GetInt32(), found.GetProperty("puncturedFatalFours").GetInt32()));
        Assert.Equal(FatalSets("punctured:4", "--tolerance", "2"), FatalSets(file, "--tolerance", "2"));
        Assert.Equal(3, Run.Tool("layout", "show", file, "--json").Json.GetProperty("tolerance").GetInt32());
    }

    [Theory]
    [InlineData("flat:21", 12)]
    [InlineData("dense:16", 140)]
    public void A_search_finds_a_shipped_layout_again(string spec, int fatalFours)
    {
        string file = _folder.PathOf("found.json");

        JsonElement found = Run.Tool("layout", "search", spec, "--output", file, "--json").Succeeded().Json;

        Assert.Equal((fatalFours, true), (found.GetProperty("fatalFours").GetInt32(), found.GetProperty("isShipped").GetBoolean()));
        Assert.Equal(FatalSets(spec), FatalSets(file));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(11)]
    public void Format_takes_the_tuned_layout_unless_told(int d)
    {
        string pod = _folder.PathOf("pod");
        Run.Tool("sim", "create", pod, "--chips", $"{d * ((2 * d) + 1)}", "--chip-size", "512KiB").Succeeded();

        Assert.Contains($"as tuned:{d} at tolerance 3", Run.Tool("format", "-d", $"sim:{pod}", "--yes").Succeeded().Output);
    }

    private static string[] FatalSets(params string[] layout) =>
        [.. Run.Tool(["analyze", "robustness", .. layout, "--json"]).Succeeded().Json.GetProperty("rows").EnumerateArray()
            .Select(row => row.GetProperty("fatalSets").GetString())];
}
