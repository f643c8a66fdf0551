namespace XorPod.Cli.Tests.Recovery;

/// <summary>A folder of dumps and an image beside it.</summary>
public abstract class RecoveryTest : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private protected string Dumps => _folder.PathOf("dumps");

    private protected string ImagePath => _folder.PathOf("volume.img");

    public void Dispose()
    {
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static Dictionary<string, string> StatesOf(Run run) =>
        run.Json.GetProperty("files")
            .EnumerateArray()
            .ToDictionary(file => file.GetProperty("name").GetString(), file => file.GetProperty("state").GetString());

    private protected string PathOf(string dump) => Path.Combine(Dumps, dump);

    private protected Run Recover(params string[] options) => Run.Tool(["recover", Dumps, ImagePath, "--json", .. options]);

    private protected Run RecoverAll(StoredArray array, params string[] options)
    {
        Run run = Recover(options).Succeeded();
        Assert.True(array.Image.AsSpan().SequenceEqual(File.ReadAllBytes(ImagePath)), "The image differs from the volume.");
        return run;
    }

    private protected void Change(string dump, Func<byte[], byte[]> change) =>
        File.WriteAllBytes(PathOf(dump), change(File.ReadAllBytes(PathOf(dump))));
}
