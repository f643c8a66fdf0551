namespace XorPod.Cli.Tests.Sim;

/// <summary>A chip's file does not say how its pages are laid out, so that has to be found from what is in it.</summary>
public class NandDumpTests
{
    private const string Format = "format --layout raid:1x2+1 --size 1MiB --yes";

    public static TheoryData<string> OneOfEachLayout =>
        ["w25n01kv", "w25n02kv", "gd5f1gq5ue", "gd5f1gm7ue", "gd5f4gq4uc", "mx35lf1ge4ab", "mt29f4g01adagd", "mt29f8g01adafd"];

    [Theory]
    [MemberData(nameof(OneOfEachLayout))]
    public void Recover_and_the_simulator_read_the_chip_files_alone(string part)
    {
        using var pod = new SimFolder($"--chips 3 --part {part} --chip-size 4MiB");
        pod.On(Format).Succeeded();
        pod.Write().Succeeded();
        File.Delete(pod.Chip(0));
        File.Delete(Path.Combine(pod.Folder, "enclosure.json"));

        AssertRecovers(pod);
        pod.AssertDataIsWhole();
    }

    [Theory]
    [InlineData("w25n04kv")]
    [InlineData("mt29f4g01abafd")]
    public void So_they_do_files_that_end_at_their_last_written_page(string part)
    {
        using var pod = new SimFolder($"--chips 3 --part {part}");
        pod.On(Format).Succeeded();
        pod.Write().Succeeded();
        File.Delete(Path.Combine(pod.Folder, "enclosure.json"));

        AssertRecovers(pod);
        pod.AssertDataIsWhole();
    }

    [Theory]
    [InlineData("w25n02kv", 2048, 128)]
    [InlineData("mx35lf4ge4ad", 4096, 256)]
    public void Recover_needs_the_users_half_of_the_spare_area_and_says_so_without_it(string part, int dataBytes, int spareBytes)
    {
        using var pod = new SimFolder($"--chips 3 --part {part} --chip-size 4MiB");
        pod.On(Format).Succeeded();
        pod.Write().Succeeded();

        CutPages(pod, dataBytes + spareBytes, dataBytes + (spareBytes / 2));
        AssertRecovers(pod);

        CutPages(pod, dataBytes + (spareBytes / 2), dataBytes);
        var run = Run.Tool("recover", pod.Folder, "-");
        Assert.NotEqual(0, run.ExitCode);
        Assert.Contains("spare", run.Error);
    }

    [Fact]
    public void Recover_reads_an_array_of_different_pages()
    {
        using var pod = new SimFolder("--chips 3 --part w25n01gv --chip-size 4MiB");
        pod.Inject("replace 1 --part mt29f4g01abafd --chip-size 4MiB").Succeeded();
        pod.Inject("replace 2 --part nor --chip-size 4MiB").Succeeded();
        pod.On(Format).Succeeded();
        pod.Write().Succeeded();

        for (int socket = 0; socket < 3; socket++)
        {
            pod.Inject($"kill {socket}").Succeeded();
            AssertRecovers(pod);
            pod.Inject($"revive {socket}").Succeeded();
        }
    }

    private static void AssertRecovers(SimFolder pod) =>
        Assert.True(Run.Tool("recover", pod.Folder, "-").Succeeded().OutputBytes.AsSpan().StartsWith(SimFolder.Data));

    private static void CutPages(SimFolder pod, int fromBytes, int toBytes)
    {
        foreach (string file in Enumerable.Range(0, 3).Select(pod.Chip))
        {
            File.WriteAllBytes(file, [.. File.ReadAllBytes(file).Chunk(fromBytes).SelectMany(page => page[..toBytes])]);
        }
    }
}
