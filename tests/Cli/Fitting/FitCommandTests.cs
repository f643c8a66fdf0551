using System.Text.Json;
using XorPod.Analysis.Fitting;
using XorPod.Cli.Files;

namespace XorPod.Cli.Tests.Fitting;

public sealed class FitCommandTests : IDisposable
{
    private const string Durations = "days,failed\n10,1\n30,1\n45,1\n60,0\n60,0\n";
    private const string Batches = "days,failed,batch\n10,1,a\n30,1,a\n45,0,a\n20,1,<b>\n70,1,<b>\n90,0,<b>\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("days,state\n10,F\n30,F\n45,F\n60,S\n60,S\n", "--time days --event state")]
    [InlineData("days,state\n10,T\n30,T\n45,T\n60,F\n60,F\n", "--time days --event state")]
    [InlineData("days;dead\n10;1,00\n30;1E+00\n45;1\n60;0,00\n60;0\n", "--time days --event dead")]
    [InlineData("days,censored\n10,0\n30,0\n45,0\n60,1\n60,1\n", "--time days --event censored --failed-when 0")]
    [InlineData("days,dead,n\n10,TRUE,1\n30,Yes,1\n45,failed,1\n60,no,2\n99,1,0\n0,0,5\n", "--time days --event dead --count n")]
    [InlineData(
        "in,out\n2024-01-01,2024-01-11\n2024-01-01,2024-01-31\n2024-01-01,2024-02-15\n2024-01-01,\n2024-01-01,NA\n",
        "--start in --end out --as-of 2024-03-01")]
    [InlineData(
        "in,out,died\n1.1.2024,1.3.2024,11.1.2024\n1.1.2024,31.1.2024,31.1.2024\n1.1.2024,,15.2.2024\n1.1.2024,1.3.2024,\n1.1.2024,,\n",
        "--start in --end out --event died")]
    [InlineData(
        "in,out,dead\n1/1/24,1/11/24,1\n1/1/24,1/31/24,1\n1/1/24,2/15/24,1\n1/1/24,3/1/24,0\n1/1/24,3/1/24,0\n",
        "--start in --end out --event dead")]
    public void The_same_lives_fit_the_same_however_they_are_written(string text, string options)
    {
        JsonElement expected = Fit(Durations, "--time days --event failed --json").Succeeded().Json;

        JsonElement fit = Fit(text, options + " --json").Succeeded().Json;

        Assert.All(
            ["shape", "scale", "logLikelihood", "devices"],
            field => Assert.Equal(expected.GetProperty(field).GetDouble(), fit.GetProperty(field).GetDouble(), precision: 8));
        Assert.Equal("days", fit.GetProperty("unit").GetString());
    }

    [Fact]
    public void No_failure_gives_a_bound_in_text_in_JSON_and_on_the_page()
    {
        const string Faultless = "hours,failed\n1000,0\n2000,0\n";

        Assert.Contains(
            "Scale: at least 1,001 hours",
            Fit(Faultless, $"--time hours --event failed --report {_folder.PathOf("r.html")}").Succeeded().Output);
        Assert.DoesNotContain("NaN", File.ReadAllText(_folder.PathOf("r.html")));
        Assert.True(Fit(Faultless, "--time hours --event failed --json").Json.GetProperty("scaleIsLowerBound").GetBoolean());
    }

    [Fact]
    public void An_empty_column_of_failure_dates_means_no_failure_and_says_so()
    {
        Run run = Fit("in,out,died\n2024-01-01,2024-03-01,\n2024-01-01,2024-04-01,\n", "--start in --end out --event died --json")
            .Succeeded();

        Assert.True(run.Json.GetProperty("scaleIsLowerBound").GetBoolean());
        Assert.Contains("'died' is empty", run.Error);
    }

    [Fact]
    public void A_binary_file_is_refused_with_no_guess_at_its_encoding()
    {
        File.WriteAllBytes(_folder.PathOf("chip.bin"), [0x89, 0x90, 0x91, 0, 0, 0xFF]);

        string error = Run.Tool("fit", _folder.PathOf("chip.bin"), "--time", "days").Error;

        Assert.Contains("not a text file", error);
        Assert.DoesNotContain("Windows-1252", error);
    }

    [Fact]
    public void The_saved_model_gives_each_level_its_law_in_hours()
    {
        JsonElement fit = Fit(Batches, $"--time days --event failed --covariates batch --json --save {_folder.PathOf("m.json")}")
            .Succeeded().Json;

        FailureModel model = ModelFile.Read(_folder.PathOf("m.json"));

        double factor = Math.Exp(fit.GetProperty("terms")[1].GetProperty("coefficient").GetDouble());
        Assert.InRange(factor, 0.3, 0.7);
        Assert.Equal(
            fit.GetProperty("scale").GetDouble() * factor * 24,
            model.LifeOf(ModelFile.ParseCovariates("batch=a")).ScaleHours,
            precision: 6);
        Assert.Contains(
            "It knows <b>, a",
            Assert.Throws<ArgumentException>(() => model.LifeOf(ModelFile.ParseCovariates("batch=c"))).Message);
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 3", "this tool reads")]
    [InlineData("\"version\": 1", "\"version\": 2", "two modes need")]
    [InlineData("\"covariance\"", "\"other\"", "lacks 'covariance'")]
    [InlineData("\"level\": \"a\"", "\"level\": \"z\"", "matches no covariate")]
    [InlineData("\"scale\"", "7", "wrong type")]
    public void A_damaged_model_is_refused(string good, string bad, string message)
    {
        string path = _folder.PathOf("m.json");
        Fit(Batches, $"--time days --event failed --covariates batch --save {path}").Succeeded();
        File.WriteAllText(path, File.ReadAllText(path).Replace(good, bad));

        Assert.Contains(message, Assert.Throws<FormatException>(() => ModelFile.Read(path)).Message);
    }

    [Fact]
    public void The_page_plots_each_group_and_keeps_its_name_as_text()
    {
        Fit(Batches, $"--time days --event failed --covariates batch --report {_folder.PathOf("r.html")}").Succeeded();

        string page = File.ReadAllText(_folder.PathOf("r.html"));
        Assert.Equal(4, page.Split("<svg").Length - 1);
        Assert.Contains("batch=&lt;b&gt;", page);
        Assert.DoesNotContain("<b>", page);
    }

    [Theory]
    [InlineData("slot", 4)]
    [InlineData("slot:number", 3)]
    [InlineData("heat", 3)]
    [InlineData("heat:category", 4)]
    public void Consecutive_whole_numbers_are_categories_unless_the_user_says(string covariate, int terms)
    {
        const string Slots = "days,slot,heat\n10,1,40\n30,1,40\n45,2,60\n20,2,60\n70,3,85\n90,3,85\n";

        Assert.Equal(
            terms,
            Fit(Slots, $"--time days --covariates {covariate} --json").Succeeded().Json.GetProperty("terms").GetArrayLength());
    }

    [Theory]
    [InlineData("days,failed\n10,1\n-3,1\n", "--time days --event failed", "row 3, column 'days': '-3' is negative")]
    [InlineData("days,failed\n10,1\n3,2\n", "--time days --event failed", "row 3, column 'failed': '2' does not say")]
    [InlineData("days,n\n10,1.5\n", "--time days --count n", "row 2, column 'n': '1.5' is not a whole number")]
    [InlineData("days,heat\n10,40\n20,4O\n30,45\n", "--time days --covariates heat", "row 3, column 'heat': '4O' is not a number")]
    [InlineData("in,out\n2024-03-01,2024-01-01\n", "--start in --end out", "row 2, column 'in': '2024-03-01' is after")]
    [InlineData("days,failed\n0,1\n", "--time days --event failed", "no device with a life longer than zero")]
    [InlineData(Durations, "--event failed", "Its columns are: days, failed.")]
    [InlineData(Durations, "--start days", "go together")]
    [InlineData(Durations, "--time days --confidence 95", "from 0.5 to 0.9999")]
    [InlineData(Durations, "--time days --shape 0", "--shape must be")]
    [InlineData(Durations, "--time days --shape 1,5", "not '1,5'")]
    [InlineData(Batches, "--time days --shape 2 --shape-covariates batch", "fixes the shape")]
    [InlineData("days,failed\n10,\n20,\n", "--time days --event failed", "row 2, column 'failed': the empty cell")]
    public void Bad_input_is_named(string text, string options, string message)
    {
        Run run = Fit(text, options);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public void Burn_in_reports_are_fitted_in_cycles_until_a_cycle_is_given_a_length()
    {
        (string one, string two, string model) = (_folder.PathOf("1.json"), _folder.PathOf("2.json"), _folder.PathOf("m.json"));
        File.WriteAllText(
            one,
            """{ "chips": [{ "eraseCycles": 10, "failed": true }, { "eraseCycles": 60, "failed": false, "verdict": null }] }""");
        File.WriteAllText(two, """
            { "chips": [{ "eraseCycles": 30, "failed": true }, { "eraseCycles": 45, "failed": true },
                        { "eraseCycles": 60, "failed": false }] }
            """);
        double scale = Fit(Durations, "--time days --event failed --json").Json.GetProperty("scale").GetDouble();

        Assert.Equal(
            scale,
            Run.Tool("fit", one, two, "--json", "--save", model).Succeeded().Json.GetProperty("scale").GetDouble(),
            precision: 8);
        Assert.Contains("counts erase cycles", Assert.Throws<FormatException>(() => ModelFile.Read(model)).Message);

        Run.Tool("fit", one, two, "--unit", "12h", "--save", model).Succeeded();
        Assert.Equal(12 * scale, ModelFile.Read(model).LifeOf(ModelFile.ParseCovariates("")).ScaleHours, precision: 6);
    }

    [Fact]
    public void The_input_is_never_overwritten()
    {
        Assert.Equal(2, Fit(Durations, $"--time days --save {_folder.PathOf("lives.csv")}").ExitCode);
        Assert.Equal(Durations, File.ReadAllText(_folder.PathOf("lives.csv")));
    }

    private Run Fit(string text, string options)
    {
        File.WriteAllText(_folder.PathOf("lives.csv"), text);
        return Run.Tool(["fit", _folder.PathOf("lives.csv"), .. options.Split(' ')]);
    }
}
