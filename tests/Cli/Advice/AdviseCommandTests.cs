using System.Text.Json;

namespace XorPod.Cli.Tests.Advice;

public sealed class AdviseCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public AdviseCommandTests() => Tool("sim create POD --chips 10 --chip-size 128KiB").Succeeded();

    private JsonElement Status => Tool("status -d sim:POD --json").Json;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Only_apply_changes_the_array_and_it_logs_once_a_day()
    {
        Prove();

        Assert.Contains("lower to tolerance 2. Decided by: service", Tool("advise -d sim:POD").Succeeded().Output);
        Assert.Equal(3, Status.GetProperty("tolerance").GetInt32());

        Assert.True(Tool("advise -d sim:POD --apply --json").Succeeded().Json.GetProperty("applied").GetBoolean());
        Tool("advise -d sim:POD --apply").Succeeded();
        Assert.Equal(2, Status.GetProperty("tolerance").GetInt32());
        Assert.Equal(1, Tool("events -d sim:POD").Output.Split("advised tolerance 2 (decided by: service)").Length - 1);
    }

    [Fact]
    public void A_raise_that_does_not_fit_names_the_bytes_and_goes_through_once_they_are_freed()
    {
        Tool("format -d sim:POD --tolerance 2 --yes").Succeeded();
        byte[] full = [.. Enumerable.Repeat((byte)1, Status.GetProperty("capacityBytes").GetInt32())];
        Run.WithInput(full, "write", "-d", $"sim:{_folder.PathOf("pod")}", "-").Succeeded();

        Run refused = Tool("advise -d sim:POD --apply --json");

        Assert.Equal((1, false), (refused.ExitCode, refused.Json.GetProperty("applied").GetBoolean()));
        Tool($"trim -d sim:POD --offset 0 --length {refused.Json.GetProperty("bytesToFree")}").Succeeded();
        Tool("advise -d sim:POD --apply").Succeeded();
        Assert.Equal(3, Status.GetProperty("tolerance").GetInt32());
    }

    [Fact]
    public void A_chip_that_died_while_the_power_was_off_counts_at_once_and_holds_the_tolerance()
    {
        Prove();
        Tool("sim inject POD kill 4").Succeeded();

        string advice = Tool("advise -d sim:POD --apply").Succeeded().Output;

        Assert.Contains("stay at tolerance 3. Decided by: state", advice);
        Assert.Contains("1 in all", advice);
    }

    [Fact]
    public void A_fitted_fleet_releases_its_good_batch_and_not_its_bad_one()
    {
        (string lives, string model) = (_folder.PathOf("fleet.csv"), _folder.PathOf("model.json"));
        File.WriteAllText(lives, "days,failed,n,batch\n200,1,20,good\n400,0,2000,good\n200,1,900,bad\n400,0,1000,bad\n");
        Run.Tool(
            "fit", lives, "--time", "days", "--event", "failed", "--count", "n", "--covariates", "batch", "--shape", "1", "--save", model)
            .Succeeded();
        Prove("60d");
        (int, string) AdviceFor(string batch)
        {
            JsonElement advice = Tool($"advise -d sim:POD --covariates batch={batch} --json --model", model).Succeeded().Json;
            return (advice.GetProperty("tolerance").GetInt32(), advice.GetProperty("driver").GetString());
        }

        Assert.Equal((2, "fleet-model"), AdviceFor("good"));
        Assert.Equal((3, "fleet-model"), AdviceFor("bad"));
    }

    [Theory]
    [InlineData("", 1, "no array")]
    [InlineData("--target-nines 99.999", 2, "--target-nines must be")]
    [InlineData("--mission 0", 2, "--mission must be")]
    [InlineData("--rated-cycles 0", 2, "--rated-cycles must be")]
    [InlineData("--covariates a=1", 2, "needs a --model")]
    public void What_cannot_be_advised_on_is_named(string options, int exitCode, string message)
    {
        Run run = Tool($"advise -d sim:POD {options}");

        Assert.Equal(exitCode, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    private void Prove(string service = "10y")
    {
        Tool("format -d sim:POD --yes").Succeeded();
        Tool("policy -d sim:POD --scrub-every 2h").Succeeded();
        Tool($"sim run POD --for {service}").Succeeded();
    }

    private Run Tool(string line, params string[] more) =>
        Run.Tool(
            [
                .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word.Replace("POD", _folder.PathOf("pod"))),
                .. more,
            ]);
}
