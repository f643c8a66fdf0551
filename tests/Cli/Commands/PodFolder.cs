using System.Security.Cryptography;
using System.Text.Json;

namespace XorPod.Cli.Tests.Commands;

/// <summary>A simulated enclosure, handled only as a user can: through the tool and the chips' files.</summary>
internal sealed class PodFolder : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public PodFolder(int chips, params string[] options) =>
        Run.Tool(["sim", "create", Folder, "--chips", $"{chips}", .. options is [] ? ["--chip-size", "512KiB"] : options]).Succeeded();

    public string Folder => PathOf("pod");

    public JsonElement Status => Tool("status", "--json").Json;

    public static byte[] RandomBytes(long count, int seed = 1)
    {
        var bytes = new byte[count];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    public string PathOf(string name) => _scratch.PathOf(name);

    public string ChipFile(int socket) => Path.Combine(Folder, $"chip-{socket:000}.bin");

    public Run Tool(params string[] args) => Run.Tool([.. args, "-d", $"sim:{Folder}"]);

    public void Inject(params string[] args) => Run.Tool(["sim", "inject", Folder, .. args]).Succeeded();

    public JsonElement Format(params string[] options) => Tool(["format", "--yes", "--json", .. options]).Succeeded().Json;

    public Run TryWrite(byte[] data, long offset = 0) => Run.WithInput(data, "write", "-", "--offset", $"{offset}", "-d", $"sim:{Folder}");

    /// <summary>Writes random bytes from the start of the volume, by default as many as fit.</summary>
    public byte[] Store(long? count = null)
    {
        byte[] data = RandomBytes(count ?? Status.Number("capacityBytes"));
        TryWrite(data).Succeeded();
        return data;
    }

    public void AssertHolds(byte[] data, long offset = 0) =>
        Assert.True(
            data.SequenceEqual(Tool("read", "-", "--offset", $"{offset}", "--length", $"{data.Length}").Succeeded().OutputBytes),
            "The volume holds other bytes.");

    public void AssertState(string state, int exitCode, int safeFailures)
    {
        Run run = Tool("status", "--json");
        Assert.Equal((state, exitCode, safeFailures), (run.Json.Text("state"), run.ExitCode, run.Json.Number("safeFailures")));
    }

    /// <summary>The command must fail with a short message that holds the words, and leave every chip as it was.</summary>
    public Run AssertRefused(int exitCode, string words, Func<Run> command)
    {
        string before = Digest();
        Run run = command();
        Assert.Contains(words, run.Error);
        Assert.Equal((exitCode, ""), (run.ExitCode, run.Output));
        Assert.InRange(run.Error.TrimEnd().Split('\n').Length, 1, 2);
        Assert.Equal(before, Digest());
        return run;
    }

    public Run AssertRefused(int exitCode, string words, params string[] args) => AssertRefused(exitCode, words, () => Tool(args));

    public void Pull(params int[] sockets) =>
        Array.ForEach(sockets, socket => File.Move(ChipFile(socket), PathOf($"pulled-{socket}"), overwrite: true));

    public void PutBack(int socket, int? into = null) => File.Move(PathOf($"pulled-{socket}"), ChipFile(into ?? socket), overwrite: true);

    /// <returns>False if no chip was waiting to be put back.</returns>
    public bool PutAllBack()
    {
        int[] sockets = [.. Directory.GetFiles(Path.GetDirectoryName(Folder), "pulled-*").Select(path => int.Parse(path.Split('-')[^1]))];
        Array.ForEach(sockets, socket => PutBack(socket));
        return sockets.Length > 0;
    }

    public void Replace(params int[] sockets) => Array.ForEach(sockets, socket => Inject("replace", $"{socket}"));

    /// <summary>
    /// Flips a bit of the stored copy of these bytes. A parity over them alone looks the same, so pick bytes from a full band.
    /// </summary>
    /// <returns>The socket that holds them.</returns>
    public int Corrupt(ReadOnlySpan<byte> stored)
    {
        for (int socket = 0; ; socket++)
        {
            byte[] chip = File.ReadAllBytes(ChipFile(socket));
            if (chip.AsSpan().IndexOf(stored) is >= 0 and int at)
            {
                chip[at] ^= 4;
                File.WriteAllBytes(ChipFile(socket), chip);
                return socket;
            }
        }
    }

    public string Digest() => string.Join(' ', Directory.GetFiles(Folder, "chip-*.bin").Order()
        .Select(file => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)), 0, 4)));

    public void Dispose() => _scratch.Dispose();
}
