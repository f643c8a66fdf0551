using System.IO.Hashing;

namespace XorPod.Cli.Tests.Recovery;

public sealed class RecoverFilesTests : RecoveryTest
{
    private readonly StoredArray _array = new StoredArray("punctured:2").Write(0, 30).Write(45, 1);

    public RecoverFilesTests() => _array.DumpInto(Dumps);

    [Fact]
    public void Each_file_of_an_untidy_folder_is_named_and_none_is_changed()
    {
        _array.Enclosure.Replace(1);
        StoredArray.Do(() => _array.Pod.Rebuild(acceptLoss: false));
        _array.Settle();
        File.Move(PathOf("chip1"), PathOf("replaced"));
        _array.Write(3, 20).DumpInto(Dumps);
        File.Move(PathOf("chip2"), PathOf("-U7 (第2).ROM"));
        File.Copy(PathOf("chip3"), PathOf("chip3 again"));
        Change("chip4", bytes => bytes[..100_000]);
        Change("chip5", bytes => [.. bytes, .. bytes]);
        Change("chip6", bytes => new byte[bytes.Length]);
        File.WriteAllText(PathOf("notes.txt"), new string('x', 500));
        File.WriteAllText(PathOf("empty"), "");
        Directory.CreateDirectory(PathOf("folder"));
        File.WriteAllBytes(PathOf("other"), new StoredArray("mirror:2", seed: 2).Write(0, 1).Enclosure.Dump(0));
        var before = Contents();

        Dictionary<string, string> states = StatesOf(RecoverAll(_array));

        string[] names = ["replaced", "-U7 (第2).ROM", "chip3 again", "chip4", "chip5", "chip6", "notes.txt", "empty", "other"];
        Assert.Equal(
            ["stale", "member", "duplicate", "truncated", "member", "no-label", "no-label", "no-label", "foreign"],
            names.Select(name => states[name]));
        Assert.Equal(before, Contents());
    }

    [Fact]
    public void Two_arrays_of_like_size_need_a_choice()
    {
        StoredArray other = new StoredArray("sspiral:3,2", seed: 2).Write(0, 5);
        other.DumpInto(Dumps, "other");
        string id = $"{other.Pod.Status().ArrayId:X8}";

        Assert.Contains($"{id} (6 chips). Choose one with --array", Recover().Error);
        Assert.Equal(2, Recover("--array", "0").ExitCode);
        RecoverAll(other, "--array", id);
    }

    [Fact]
    public void Many_copies_of_a_foreign_chip_do_not_outvote_the_array_and_copies_may_outnumber_sockets()
    {
        byte[] foreign = new StoredArray("mirror:2", seed: 2).Enclosure.Dump(0);
        for (int copy = 0; copy < 26; copy++)
        {
            File.WriteAllBytes(PathOf($"foreign{copy}"), foreign);
            _array.DumpInto(Dumps, $"copy{copy}-");
        }

        Assert.Equal(260, StatesOf(RecoverAll(_array)).Values.Count(state => state == "duplicate"));
    }

    [SkippableFact]
    public void The_image_never_replaces_a_dump_by_any_of_its_names()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege there.");
        Change("chip1", bytes => new byte[bytes.Length]);
        File.CreateSymbolicLink($"{ImagePath}.link", PathOf("chip1"));
        File.CreateSymbolicLink(PathOf("dangling"), PathOf("nowhere"));
        Directory.CreateSymbolicLink($"{Dumps}.link", Dumps);
        File.WriteAllBytes(ImagePath, _array.Enclosure.Dump(2));
        var before = Contents();

        Assert.All([PathOf("chip0"), PathOf("chip1"), $"{ImagePath}.link", $"{Dumps}.link/chip1", ImagePath], path =>
            Assert.Contains("never written", Run.Tool("recover", Dumps, path).Error));

        Assert.Equal(before, Contents());
        Assert.Equal(_array.Enclosure.Dump(2), File.ReadAllBytes(ImagePath));
    }

    [Fact]
    public void An_earlier_image_leaves_nothing_behind_and_standard_output_gets_the_same_bytes()
    {
        File.WriteAllBytes(ImagePath, [.. Enumerable.Repeat((byte)7, 1 << 21)]);

        RecoverAll(_array);

        Assert.True(_array.Image.AsSpan().SequenceEqual(Run.Tool("recover", Dumps, "-").Succeeded().OutputBytes));
    }

    [Fact]
    public void A_newer_format_is_refused()
    {
        foreach (string dump in Directory.GetFiles(Dumps))
        {
            Change(dump, bytes => [.. bytes.Chunk(16384).SelectMany(WithNextVersion)]);
        }

        Assert.Equal(1, Recover().ExitCode);
        Assert.Contains("newer release", Recover().Error);
        Assert.False(File.Exists(ImagePath));
    }

    [Theory]
    [InlineData("absent", "../volume.img", "There is no folder")]
    [InlineData("chip0", "../volume.img", "is a file")]
    [InlineData("..", "../volume.img", "No file in")]
    [InlineData(".", "..", "is a folder")]
    [InlineData(".", "../absent/volume.img", "Cannot write")]
    public void Bad_paths_are_named(string folder, string file, string message)
    {
        Run run = Run.Tool("recover", PathOf(folder), PathOf(file));

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    private static byte[] WithNextVersion(byte[] extent)
    {
        extent[4]++;
        Crc32.Hash(extent.AsSpan(0, 92), extent.AsSpan(92));
        return extent;
    }

    private List<(string, uint, DateTime)> Contents() =>
        [.. Directory.GetFiles(Dumps)
            .Where(path => new FileInfo(path).LinkTarget is null)
            .Order()
            .Select(path => (path, Crc32.HashToUInt32(File.ReadAllBytes(path)), File.GetLastWriteTimeUtc(path)))];
}
