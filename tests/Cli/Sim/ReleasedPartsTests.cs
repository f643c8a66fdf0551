using System.IO.Compression;
using System.Text.Json;

namespace XorPod.Cli.Tests.Sim;

/// <summary>
/// v1-parts.zip holds enclosures that release 1.0 made, formatted as raid:1x2+1 and wrote to: one of each of its parts, and
/// four from made-up SFDP tables whose size or erase it took wrongly. It is never made again.
/// </summary>
public sealed class ReleasedPartsTests : IDisposable
{
    private static readonly string Archive = Path.Combine(AppContext.BaseDirectory, "Sim", "v1-parts.zip");
    private static readonly byte[] Stored = [.. Enumerable.Range(0, 40_000).Select(at => (byte)(((at * 7) + (at / 4096)) % 251))];

    private readonly ScratchFolder _scratch = new();

    public static TheoryData<string> Enclosures
    {
        get
        {
            using ZipArchive zip = ZipFile.OpenRead(Archive);
            return [.. zip.Entries.Select(entry => entry.FullName.Split('/')[0]).Distinct()];
        }
    }

    [Theory]
    [MemberData(nameof(Enclosures))]
    public void An_array_opens_whole_takes_writes_and_outlives_a_chip(string name)
    {
        Unpack(name);
        Assert.Equal("healthy", On("status", "--json").Json.GetProperty("state").GetString());

        for (int round = 0; round < 8; round++)
        {
            Overwrite(round).Succeeded();
        }

        File.Delete(_scratch.PathOf("chip-000.bin"));
        AssertStoredIsWhole();
        Assert.Equal(Later(7), On("read", "-", "--offset", "40KiB", "--length", "8KiB").OutputBytes);
    }

    [Theory]
    [InlineData("uneven-64k", 64 << 10)]
    [InlineData("uneven-256k", 256 << 10)]
    public void Extents_smaller_than_the_safe_erase_lose_nothing_on_chips_that_ignore_the_small_one(string name, int eraseBytes)
    {
        Unpack(name);
        string manifest = _scratch.PathOf("enclosure.json");
        File.WriteAllText(manifest, File.ReadAllText(manifest).Replace("\"sfdp\"", "\"hasSectors\": true, \"sfdp\""));
        JsonElement chip = On("probe", "--json").Json.GetProperty("chips")[0];
        Assert.Equal(eraseBytes, chip.GetProperty("eraseBytes").GetInt32());
        Assert.Contains("format again", chip.GetProperty("warnings")[0].GetString());

        int round = 0;
        while (round < 80 && Overwrite(round).ExitCode == 0)
        {
            round++;
        }

        // Writes fail once the extents that were still blank are used up.
        Assert.InRange(round, 1, 79);
        AssertStoredIsWhole();
        Assert.Equal(Later(round - 1), On("read", "-", "--offset", "40KiB", "--length", "8KiB").OutputBytes);
    }

    [Fact]
    public void Formatting_again_ends_the_reliance_on_the_small_erase()
    {
        Unpack("uneven-256k");

        On("format", "--layout", "raid:1x2+1", "--force", "--yes").Succeeded();

        Assert.All(On("probe", "--json").Json.GetProperty("chips").EnumerateArray(), chip =>
            Assert.Equal(("online", 0), (chip.GetProperty("state").GetString(), chip.GetProperty("warnings").GetArrayLength())));
    }

    [Fact]
    public void A_format_that_cannot_prove_the_ids_size_leaves_the_old_array()
    {
        Unpack("table-smaller");
        byte[] before = File.ReadAllBytes(_scratch.PathOf("chip-000.bin"));

        Run format = On("format", "--layout", "raid:1x2+1", "--force", "--yes");

        Assert.Equal(1, format.ExitCode);
        Assert.Contains("socket 0 could not be shown to hold 2 MiB", format.Error);
        Assert.Equal(before, File.ReadAllBytes(_scratch.PathOf("chip-000.bin")));
        AssertStoredIsWhole();
    }

    [Fact]
    public void Burn_in_names_the_true_size_of_such_a_chip()
    {
        Unpack("table-smaller");
        File.WriteAllBytes(_scratch.PathOf("chip-003.bin"), [.. Enumerable.Repeat((byte)0xFF, 512 << 10)]);
        Array.ForEach(Directory.GetFiles(_scratch.PathOf(""), "chip-00?.bin").Order().SkipLast(1).ToArray(), File.Delete);

        JsonElement chip = On("burnin", "--passes", "1", "--yes", "--json").Json.GetProperty("chips")[0];

        Assert.StartsWith("Address wrap: addresses 512 KiB apart", chip.GetProperty("reason").GetString());
    }

    public void Dispose() => _scratch.Dispose();

    private static byte[] Later(int round) => [.. Enumerable.Repeat((byte)(round + 1), 8 << 10)];

    private void Unpack(string name)
    {
        using ZipArchive zip = ZipFile.OpenRead(Archive);
        foreach (ZipArchiveEntry entry in zip.Entries.Where(entry => entry.FullName.StartsWith(name + "/", StringComparison.Ordinal)))
        {
            entry.ExtractToFile(_scratch.PathOf(entry.Name));
        }
    }

    private Run On(params string[] words) => Run.Tool([.. words, "-d", $"sim:{_scratch.PathOf("")}"]);

    private Run Overwrite(int round) => Run.WithInput(Later(round), "write", "-", "--offset", "40KiB", "-d", $"sim:{_scratch.PathOf("")}");

    private void AssertStoredIsWhole() => Assert.Equal(Stored, On("read", "-", "--length", $"{Stored.Length}").Succeeded().OutputBytes);
}
