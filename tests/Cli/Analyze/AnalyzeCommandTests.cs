using System.Text.Json;
using System.Text.RegularExpressions;

namespace XorPod.Cli.Tests.Analyze;

public sealed class AnalyzeCommandTests
{
    [Fact]
    public void Robustness_says_of_each_row_whether_it_is_exact()
    {
        JsonElement[] rows = [.. Json("analyze robustness punctured:6 --precision 0.01").GetProperty("rows").EnumerateArray()];

        Assert.Equal(Enumerable.Range(0, 20), rows.Select(row => row.GetProperty("failures").GetInt32()));
        Assert.Equal(267.0 / 1426425, Number(rows[4], "lossProbability"));
        Assert.Equal(
            [true, true, false, true],
            new[] { 4, 5, 12, 19 }.Select(failures => rows[failures].GetProperty("exact").GetBoolean()));
        Assert.All(rows, row => Assert.InRange(Number(row, "lossProbability"), Number(row, "low"), Number(row, "high")));
    }

    [Fact]
    public void Survival_takes_five_years_at_tolerance_3_unless_told()
    {
        JsonElement result = Json("analyze survival punctured:3 --mttf 1000000 --mttr 1d");

        Assert.Equal(6.536583196, Number(result, "lossProbability") * 1e14, 8);
        Assert.Equal(13.18465, Number(result, "nines"), 5);
        Assert.Equal(6.698606886, Number(result, "mttdlHours") / 1e17, 8);
    }

    [Theory]
    [InlineData("--afr 63.2120558829%")]
    [InlineData("--weibull 1,2y --mttf 2y")]
    [InlineData("--bathtub 1%:2y,63.2120558829% --age 2y")]
    [InlineData("--mttf 1y --schedule 3:2y,3")]
    [InlineData("--mttf 1y --schedule 3:2y,3:3y")]
    public void Each_way_of_giving_one_rate_has_the_same_result(string rate) =>
        Assert.Equal(Nines("--mttf 1y"), Nines(rate), 7);

    [Fact]
    public void A_schedule_lies_between_the_two_tolerances()
    {
        const string Bathtub = "--bathtub 20%:1y,1%:3y,30%";

        Assert.InRange(Nines($"{Bathtub} --schedule 3:1y,2:3y,3"), Nines($"{Bathtub} --tolerance 2") + 1, Nines(Bathtub) - 0.01);
    }

    [Fact]
    public void A_shared_device_that_never_fails_gives_the_papers_gain()
    {
        const string Line = "analyze survival shared:2x7 --mttf 100000 --mttr 24 --shared-mttf";

        Assert.Equal(1.5982, Number(Json($"{Line} never"), "mttdlHours") / Number(Json($"{Line} 100000h"), "mttdlHours"), 4);
    }

    [Fact]
    public void Fatal_sets_too_rare_to_sample_give_a_bound_and_never_too_many_nines()
    {
        using var folder = new ScratchFolder();
        string file = folder.PathOf("copies.json");
        File.WriteAllText(file, JsonSerializer.Serialize(
            new { devices = 60, stripes = Enumerable.Range(3, 57).Select(copy => new { parity = copy, data = new[] { copy % 3 } }) }));

        JsonElement bound = Run.Tool("analyze", "survival", file, "--mttf", "1y", "--mttr", "30d", "--precision", "0.1", "--json")
            .Succeeded().Json;

        Assert.True(bound.GetProperty("upperBound").GetBoolean());
        Assert.Equal(Number(bound, "high"), Number(bound, "lossProbability"));
        Assert.InRange(Number(bound, "nines"), 1, Number(Json("analyze survival raid:3x1+16 --mttf 1y --mttr 30d"), "nines"));
    }

    [Fact]
    public void Compare_writes_a_page_that_needs_nothing_else_and_a_table()
    {
        using var folder = new ScratchFolder();

        JsonElement layouts = Run.Tool(
            "analyze", "compare", "tuned:3", "sspiral:4,3", "--report", folder.PathOf("a.html"), "--csv", folder.PathOf("a.csv"), "--json")
            .Succeeded().Json.GetProperty("layouts");

        Assert.Equal([5, 4, 3], layouts.EnumerateArray().Select(layout => Number(layout, "rebuildReads")));
        string page = File.ReadAllText(folder.PathOf("a.html"));
        Assert.Equal(6, Regex.Count(page, "<svg"));
        Assert.Contains("RAID 6+1 (raid:3x4+3)", page);
        Assert.DoesNotMatch("<script|src=|href=", page);
        Assert.Distinct(Regex.Matches(page, " id=\"[^\"]*\"").Select(id => id.Value));
        Assert.StartsWith("\"sspiral:4,3\",3,8,4,0.5,3,", File.ReadAllLines(folder.PathOf("a.csv"))[3]);
    }

    [Fact]
    public void A_loss_too_rare_for_a_double_is_a_bound_and_not_zero()
    {
        JsonElement json = Json("analyze survival raid:1x8+16 --mttf 1e18 --mttr 1s");

        Assert.Equal((1e-300, true), (Number(json, "high"), json.GetProperty("upperBound").GetBoolean()));
    }

    [Theory]
    [InlineData("analyze robustness", "--csv")]
    [InlineData("analyze compare tuned:3", "--report")]
    [InlineData("layout show", "--svg")]
    public void A_layout_file_is_never_overwritten(string command, string option)
    {
        const string Layout = """{"devices": 3, "stripes": [{"parity": 2, "data": [0, 1]}]}""";
        using var folder = new ScratchFolder();
        string path = folder.PathOf("mine.json");
        File.WriteAllText(path, Layout);

        Run run = Run.Tool([.. command.Split(' '), path, option, path]);

        Assert.Equal((2, Layout), (run.ExitCode, File.ReadAllText(path)));
        Assert.Contains("named twice", run.Error);
    }

    [Fact]
    public void Plan_lists_what_meets_the_target_with_most_capacity_first()
    {
        JsonElement[] layouts = [.. Json("plan --chips 22 --part w25q256jv --target-nines 7").GetProperty("layouts").EnumerateArray()];

        Assert.Equal(
            ("dense:22", 3, 0, 16 << 25),
            (
                layouts[0].GetProperty("layout").GetString(),
                Number(layouts[0], "tolerance"),
                Number(layouts[0], "spares"),
                Number(layouts[0], "rawDataBytes")));
        Assert.All(layouts, layout => Assert.True(Number(layout, "nines") >= 7));
        Assert.Equal(
            layouts.Select(layout => Number(layout, "rawDataBytes")).OrderDescending(),
            layouts.Select(layout => Number(layout, "rawDataBytes")));
    }

    [Theory]
    [InlineData("plan --chips 6 --target-nines 20", 1, "the safest")]
    [InlineData("plan --chips 6 --target-nines 5,5", 2, "not '5,5'")]
    [InlineData("plan --chips 300", 2, "256")]
    [InlineData("plan --chips 6 --part floppy", 2, "floppy")]
    [InlineData("analyze survival tuned:3 --mttf 0 --mttr 1d", 2, "--mttf")]
    [InlineData("analyze survival tuned:3 --mttf 1y --mttr soon", 2, "--mttr")]
    [InlineData("analyze survival tuned:3 --mttr 1d", 2, "--mttf")]
    [InlineData("analyze survival tuned:3 --afr 0.02 --mttr 1d", 2, "percent sign")]
    [InlineData("analyze survival tuned:3 --afr 100% --mttr 1d", 2, "--afr")]
    [InlineData("analyze survival tuned:3 --afr 1,5% --mttr 1d", 2, "with a point")]
    [InlineData("analyze survival tuned:3 --weibull 2,5y --mttr 1d --age 1e300", 2, "--age")]
    [InlineData("analyze survival tuned:3 --weibull 0,5y --mttr 1d", 2, "shape")]
    [InlineData("analyze survival tuned:3 --mttf 1y --mttr 1d --shared-mttf 9y", 2, "no shared device")]
    [InlineData("analyze survival tuned:3 --mttf 1y --mttr 1d --schedule 3:9y,2", 2, "--mission")]
    [InlineData("analyze survival mirror:3 --mttf 1y --mttr 1d --schedule 3:1y,2", 2, "not adjustable")]
    [InlineData("analyze survival raid:2000x8+2 --mttf 1y --mttr 1y", 2, "limit")]
    [InlineData("analyze robustness tuned:3 --tolerance 4", 2, "2 or 3")]
    [InlineData("analyze robustness tuned:3 --precision 0", 2, "precision")]
    [InlineData("analyze robustness punctured:40", 2, "2 to 11")]
    [InlineData("analyze robustness missing.json", 2, "missing.json")]
    [InlineData("analyze compare tuned:3 --report no/such/folder.html", 2, "folder does not exist")]
    [InlineData("analyze compare tuned:3 --report both.html --svg ./both.html", 2, "named twice")]
    [InlineData("analyze robustness dense:21 --tolerance 2", 2, "3 or 4")]
    [InlineData("analyze robustness flat:7", 2, "8 to 256")]
    [InlineData("analyze robustness dense:65", 2, "12 to 64")]
    [InlineData("analyze banks tuned:3 --bank-size 6 --chips 20", 2, "too many for 20 chips")]
    [InlineData("analyze banks tuned:3 --bank-size 0", 2, "--bank-size")]
    [InlineData("analyze banks raid:100x5+1 --bank-size 6", 2, "too many for 256 chips")]
    [InlineData("analyze banks tuned:3 --bank-size 6 --bank-mttf 9y --weibull 2,5y", 2, "constant rate")]
    [InlineData("layout search square:3", 2, "no search")]
    [InlineData("layout search 12", 2, "2 to 11")]
    public void A_refusal_names_its_cause(string line, int exitCode, string cause)
    {
        Run run = Run.Tool(line.Split(' '));

        Assert.Equal((exitCode, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, run.Error);
    }

    private static JsonElement Json(string line) => Run.Tool([.. line.Split(' '), "--json"]).Succeeded().Json;

    private static double Number(JsonElement element, string field) => element.GetProperty(field).GetDouble();

    private static double Nines(string options) => Number(Json($"analyze survival punctured:3 --mttr 1d {options}"), "nines");
}
