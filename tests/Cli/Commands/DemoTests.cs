using System.Security.Cryptography;

namespace XorPod.Cli.Tests.Commands;

public sealed class DemoTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void It_tells_the_whole_story_with_the_users_file()
    {
        byte[] data = PodFolder.RandomBytes(300_001);
        File.WriteAllBytes(_scratch.PathOf("mine"), data);
        string verified = $"{Convert.ToHexStringLower(SHA256.HashData(data))[..16]}... Identical";

        string text = Run.Tool("demo", _scratch.PathOf("mine")).Succeeded().Output;

        string[] story =
        [
            "at tolerance 3",
            "300,001 bytes",
            "degraded",
            verified,
            "rebuild finished",
            "tolerance 2",
            "capacity grew",
            "Puncturing",
            "degraded",
            verified,
            verified,
        ];
        Assert.Matches($"(?s){string.Join(".*", story)}", text);
        Assert.Equal(data, File.ReadAllBytes(_scratch.PathOf("mine")));
    }

    [Fact]
    public void With_json_the_output_is_one_document_even_for_an_empty_file() =>
        Assert.Equal(8, Run.Tool("demo", "-", "--json", "--seed", "2").Succeeded().Json.Items("steps").Length);

    [Fact]
    public void A_file_that_is_too_large_is_refused_at_once()
    {
        using (FileStream large = File.Create(_scratch.PathOf("large")))
        {
            large.SetLength((32 << 20) + 1);
        }

        Run run = Run.Tool("demo", _scratch.PathOf("large"));

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains("32 MiB", run.Error);
    }
}
