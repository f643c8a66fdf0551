using System.Text.Json;
using XorPod.Cli.Tests.Commands;

namespace XorPod.Cli.Tests.Layouts;

public sealed class OtherToleranceTests
{
    // A stripe over all the data, and then four copies of each of two blocks.
    private const string OneAndThree = """
        { "devices": 8, "stripes": [{ "parity": 7, "data": [0, 1, 2, 3, 4, 5, 6] }], "otherFormStripes": [
          { "parity": 2, "data": [0] }, { "parity": 3, "data": [0] }, { "parity": 4, "data": [0] },
          { "parity": 5, "data": [1] }, { "parity": 6, "data": [1] }, { "parity": 7, "data": [1] }] }
        """;

    [Theory]
    [InlineData("flat:14", 14, 2, 3)]
    [InlineData("dense:21", 21, 3, 4)]
    [InlineData("file", 8, 1, 3)]
    public void An_array_is_raised_by_advice_survives_its_tolerance_recovers_and_is_lowered(string spec, int chips, int low, int high)
    {
        using var pod = new PodFolder(chips);
        File.WriteAllText(pod.PathOf("own.json"), OneAndThree);
        pod.Format("--layout", spec == "file" ? pod.PathOf("own.json") : spec, "--tolerance", $"{low}");
        byte[] data = pod.Store(300_000);
        pod.AssertState("healthy", 0, low);

        JsonElement advice = pod.Tool("advise", "--apply", "--json").Succeeded().Json;
        Assert.Equal([low, high], advice.Items("tolerances").Select(option => option.Number("tolerance")));
        pod.AssertState("healthy", 0, high);

        int[] pulled = [.. Enumerable.Range(0, high)];
        pod.Pull(pulled);
        pod.AssertHolds(data);
        Run.Tool("recover", pod.Folder, pod.PathOf("volume.img")).Succeeded();
        Assert.Equal(data, File.ReadAllBytes(pod.PathOf("volume.img"))[..data.Length]);

        Array.ForEach(pulled, socket => pod.PutBack(socket));
        pod.Tool("rebuild").Succeeded();
        pod.Tool("tolerance", $"{low}").Succeeded();
        pod.AssertState("healthy", 0, low);
        pod.AssertHolds(data);
        pod.AssertRefused(2, $"is {low} or {high}, not 5", "tolerance", "5");
    }

    [Fact]
    public void The_firmware_raises_a_worn_dense_array_to_4_by_itself()
    {
        using var pod = new PodFolder(12);
        pod.Format("--layout", "dense:12");
        byte[] data = pod.Store(100_000);

        pod.Inject("age", "--wear", "90");
        pod.Tool("scrub").Succeeded();

        pod.AssertState("healthy", 0, 4);
        pod.AssertRefused(1, "would raise the tolerance again", "tolerance", "3");
        pod.AssertHolds(data);
    }

    [Fact]
    public void Dense_starts_at_3_and_format_takes_it_for_4()
    {
        using var pod = new PodFolder(13);

        Assert.Equal(3, pod.Format("--layout", "dense:13").Number("tolerance"));
        pod.Tool("tolerance", "4").Succeeded();
        pod.AssertRefused(1, "no form with that tolerance", "tolerance", "2");
        Assert.Equal("dense:13", pod.Format("--force", "--tolerance", "4").Text("layout"));
        pod.AssertState("healthy", 0, 4);
    }
}
