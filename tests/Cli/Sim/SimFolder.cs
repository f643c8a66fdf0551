using System.Text.Json;

namespace XorPod.Cli.Tests.Sim;

/// <summary>A small enclosure in a scratch folder, used through the tool alone.</summary>
internal sealed class SimFolder : IDisposable
{
    public static readonly byte[] Data = [.. Enumerable.Range(0, 200_000).Select(at => (byte)(at * at / 7))];

    private readonly ScratchFolder _scratch = new();

    public SimFolder(string options = "--chips 10 --chip-size 1MiB") =>
        Run.Tool(["sim", "create", Folder, .. options.Split(' ')]).Succeeded();

    public string Folder => _scratch.PathOf("pod");

    public string State => On("status --json").Json.GetProperty("state").GetString();

    public string Chip(int socket) => Path.Combine(Folder, $"chip-{socket:000}.bin");

    public Run Inject(string line) => Run.Tool(["sim", "inject", Folder, .. line.Split(' ')]);

    public Run On(string line) => Run.Tool([.. line.Split(' '), "-d", $"sim:{Folder}"]);

    public Run Write(string offset = "0") => Run.WithInput(Data, "write", "-", "--offset", offset, "-d", $"sim:{Folder}");

    public SimFolder Filled(int tolerance = 3)
    {
        On($"format --layout punctured:2 --tolerance {tolerance} --yes").Succeeded();
        Write().Succeeded();
        return this;
    }

    public long[] OfChips(string command, string field) =>
        [.. On($"{command} --json").Json.GetProperty("chips").EnumerateArray().Select((JsonElement chip) =>
            chip.GetProperty(field).GetInt64())];

    public void AssertDataIsWhole() => Assert.True(Data.SequenceEqual(On($"read - --length {Data.Length}").Succeeded().OutputBytes));

    public void Dispose() => _scratch.Dispose();
}
