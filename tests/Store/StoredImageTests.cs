using System.IO.Compression;
using XorPod.Core.Health;
using XorPod.Simulator;

namespace XorPod.Store.Tests;

/// <summary>
/// Arrays as released versions stored them. In each, block b of the first 30 is filled with the byte b + 1, except that block 3
/// was trimmed and block 5 overwritten with A5. The policy's wear threshold is 55, and one chip has been replaced.
/// </summary>
public class StoredImageTests
{
    [Theory]
    [InlineData("v1-punctured-mid-switch", Build.Nor, PodState.Reconfiguring, 3)]
    [InlineData("v1-sspiral-nand", Build.Nand, PodState.Healthy, 2)]
    [InlineData("v1-draid-mid-rebuild", Build.Nor, PodState.Rebuilding, 2)]
    [InlineData("v1-shared-pcm", Build.Pcm, PodState.Healthy, 2)]
    public void AReleasedImageOpensWholeAndGoesOnWorking(string name, string part, PodState state, int tolerance)
    {
        var rig = new Rig(Load(name, part), new VolumeModel(0));
        Assert.Equal((state, 55, 29), (rig.Status().State, rig.Pod.Policy.WearPercent, rig.Status().UsedBlocks));
        Assert.Single(rig.Events(EventKind.ChipTookOver));
        AssertContents(rig);

        rig.Settle().Must(() => rig.Pod.Write(0, BlockOf(0), 0), "Write").Flush().Scrub().Settle().Expect(PodState.Healthy);
        Assert.Equal(0, rig.Status().ScrubRepairedBlocks);
        AssertContents(rig.Without([.. Enumerable.Range(0, tolerance)]));
    }

    private static byte[] BlockOf(int block) =>
        [.. Enumerable.Repeat((byte)(block switch { 3 or >= 30 => 0, 5 => 0xA5, _ => block + 1 }), Pod.BlockBytes)];

    private static void AssertContents(Rig rig)
    {
        byte[] read = new byte[Pod.BlockBytes];
        for (int block = 0; block < 32; block++)
        {
            Assert.Equal(Outcome.Done, rig.Pod.Read(block, read, 0));
            Assert.Equal(BlockOf(block), read);
        }
    }

    private static SimulatedEnclosure Load(string name, string part)
    {
        using ZipArchive zip = ZipFile.OpenRead(Path.Combine(AppContext.BaseDirectory, "Images", $"{name}.zip"));
        long rawBytes = zip.Entries[0].Length;
        var enclosure = SimulatedEnclosure.Of(zip.Entries.Count, part == Build.Nand ? rawBytes / 2112 * 2048 : rawBytes, part);
        foreach ((int socket, ZipArchiveEntry entry) in zip.Entries.Index())
        {
            using Stream dump = entry.Open();
            byte[] bytes = new byte[rawBytes];
            dump.ReadExactly(bytes);
            enclosure[socket].Array.Raw.Write(0, bytes);
        }

        return enclosure;
    }
}
