using System.Text;
using System.Text.Json;

namespace XorPod.Cli.Tests.Lifetime;

public sealed class LifetimeCommandTests : IDisposable
{
    private const string TenHourRepairs = "raid:2x2+1 --device-size 36GB --rebuild-rate 1MB/s --detection 0 --json";

    /// <summary>A life of 100,000 h in cage 0, and a tenth of that in cage 1.</summary>
    private const string Model = """
        { "covariates": [{ "name": "cage", "levels": ["0", "1"] }],
          "terms": [{ "parameter": "scale", "coefficient": 11.512925 },
                    { "parameter": "scale", "covariate": "cage", "level": "1", "coefficient": -2.302585 }],
          "covariance": [[0, 0], [0, 0]], "devices": 100, "failures": 10, "oldestHours": 50000 }
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("device,hours\n4,107.5\n0,100\n3,100\n1,111\n", "utf-8")]
    [InlineData("Failures in hall 2\r\n\r\nSlot;Time (min)\r\n4;6450,0\r\n0;6000,0\r\n3;6000,0\r\n", "utf-16")]
    [InlineData("date,disk,failure\n2024-01-01,0,0\n2024-01-05 04:00,3,1\n2024-01-05 04:00,5,0\n2024-01-05 11:30,4,1\n", "utf-8")]
    public void A_trace_names_the_failure_that_lost_data(string csv, string encoding)
    {
        File.WriteAllText(_folder.PathOf("trace.csv"), csv, Encoding.GetEncoding(encoding));

        JsonElement json = Lifetime($"{TenHourRepairs} --trace @trace.csv").Succeeded().Json;

        JsonElement fatal = Assert.Single(json.GetProperty("fatalFailures").EnumerateArray());
        Assert.Equal((4, 107.5), (fatal.GetProperty("device").GetInt32(), fatal.GetProperty("hours").GetDouble()));
        Assert.Equal(1, Number(json, "lossProbability"));
        Assert.Equal(0.25 * 2 * 36e9 * 2 / 3, Number(json, "expectedBytesLost"), 1.0);
    }

    [Fact]
    public void Written_traces_replay_to_the_result_of_their_law()
    {
        const string System = "raid:2x2+1 --enclosures 2 --json";
        JsonElement drawn = Lifetime($"{System} --weibull 2,5y --mission 8y --write-trace @drawn.csv --traces 1500").Succeeded().Json;

        JsonElement replayed = Lifetime($"{System} --trace @drawn.csv").Succeeded().Json;

        Assert.Equal((1500, 8 * 8766), (Number(replayed, "trials"), Number(replayed, "missionHours")));
        Assert.InRange(Number(drawn, "lossProbability"), Number(replayed, "low"), Number(replayed, "high"));
        Assert.InRange(Number(replayed, "low"), 0.005, 1);
    }

    [Fact]
    public void Hot_positions_in_one_mirror_lose_five_times_as_much_as_in_two()
    {
        File.WriteAllText(_folder.PathOf("model.json"), Model);
        double LossWith(string rows)
        {
            File.WriteAllText(_folder.PathOf("positions.csv"), "device,cage\n" + rows);
            return Number(
                Lifetime("mirror:2 --model @model.json --positions @positions.csv --mttr 1h --json").Succeeded().Json,
                "lossProbability");
        }

        Assert.Equal(101 / 20.0, LossWith("0,1\n1,1\n2,0\n3,0\n") / LossWith("3,0\n0,1\n2,1\n1,0\n"), 0.4);
    }

    [Fact]
    public void The_policy_gains_capacity_with_a_good_batch_and_nines_with_a_bad_one()
    {
        JsonElement PolicyFor(string rate) =>
            Lifetime($"tuned:3 --policy --review 1y --target-nines 4 --mttr 1d --afr {rate} --relative-error 25% --json")
                .Succeeded().Json
                .GetProperty("policy");

        (JsonElement good, JsonElement bad) = (PolicyFor("0.2%"), PolicyFor("50%"));

        Assert.InRange(Number(good, "capacityGain"), 0.1, 0.2);
        Assert.InRange(Number(bad, "capacityGain"), 0, 0.001);
        Assert.InRange(Number(bad, "ninesGain"), 2, 3.5);
    }

    [Fact]
    public void Each_trace_is_a_trial_and_the_report_lists_the_fatal_ones()
    {
        File.WriteAllText(_folder.PathOf("trace.csv"), "trace,device,hours\n7,0,1\n8,0,9\n7,1,2\n");

        Run run = Lifetime($"{TenHourRepairs} --trace @trace.csv --report @page.html").Succeeded();

        Assert.Equal(0.5, Number(run.Json, "lossProbability"));
        Assert.Contains("<tr><td class=\"number\">7</td>", File.ReadAllText(_folder.PathOf("page.html")));
    }

    [Theory]
    [InlineData("--trace @input.csv", "device,hours\n0,1\n21,2\n", "row 3, column 'device'")]
    [InlineData("--trace @input.csv", "device,hours\n0,-1\n", "negative")]
    [InlineData("--trace @input.csv", "device,time\n0,1700000000\n", "'timestamp'")]
    [InlineData("--trace @input.csv", "serial,hours\nA,1\n", "no column 'device'")]
    [InlineData("--trace @input.csv --report @input.csv", "device,hours\n0,1\n", "named twice")]
    [InlineData("--trace @input.csv --afr 2%", "", "only one")]
    [InlineData("--model @model.json", "", "depends on 'cage'")]
    [InlineData("--model @model.json --positions @input.csv", "device,cage\n0,1\n", "each of the 21")]
    [InlineData("--mttf 1min", "", "the limit is 1,000,000")]
    [InlineData("--write-trace @out.csv --traces 9000000", "", "5,000,000 rows")]
    [InlineData("--mttr 1d --rebuild-rate 1MB", "", "leave out --rebuild-rate")]
    [InlineData("--rebuild-rate 0", "", "above zero")]
    [InlineData("--sampling 7", "", "auto, plain or importance")]
    [InlineData("--scrub 7d", "", "needs --latent-mttf")]
    [InlineData("--policy --devices 420", "", "256 devices at most")]
    [InlineData("--policy --target-nines 1,5", "", "not '1,5'")]
    [InlineData("--target-nines 6", "", "needs --policy")]
    [InlineData("--trace @input.csv", "device,hours,failed\n0,1,\n", "row 2, column 'failed': the empty cell")]
    [InlineData("--policy --tolerance 2", "", "sets the tolerance itself")]
    [InlineData("--relative-error 0.1", "", "percent sign")]
    public void Bad_input_is_refused_with_its_cause(string options, string input, string cause)
    {
        File.WriteAllText(_folder.PathOf("model.json"), Model);
        File.WriteAllText(_folder.PathOf("input.csv"), input);

        Run run = Lifetime($"tuned:3 {options}");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
        Assert.Equal(input, File.ReadAllText(_folder.PathOf("input.csv")));
    }

    private static double Number(JsonElement json, string field) => json.GetProperty(field).GetDouble();

    /// <summary>A word that starts with @ names a file in the scratch folder.</summary>
    private Run Lifetime(string line) =>
        Run.Tool(["analyze", "lifetime", .. line.Split(' ').Select(word => word.StartsWith('@') ? _folder.PathOf(word[1..]) : word)]);
}
