using System.IO.Compression;
using XorPod.Simulator;

namespace XorPod.Store.Tests;

internal static class StoredImages
{
    public static SimulatedEnclosure Load(string name, string part)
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
