using System.Security.Cryptography;
using XorPod.Simulator;

namespace XorPod.Store.Tests;

/// <summary>Holds the store to the very bytes, and the very number of operations, that it stored before its redesign.</summary>
public class FingerprintTests
{
    private static readonly string Recorded = Path.Combine(AppContext.BaseDirectory, "fingerprints.txt");

    [Fact]
    public void LivesLeaveTheRecordedBytesOnEveryChip()
    {
        int lives = 3 * Build.Catalogue.Count;
        string[] found = [.. Enumerable.Range(0, lives).Select(seed => $"{seed} {OfRandomLife(seed)} {OfStormyLife(seed)}")];
        File.WriteAllLines(Recorded + ".found", found);
        Assert.Equal(File.ReadAllLines(Recorded), found);
    }

    private static string OfRandomLife(int seed)
    {
        var run = new RandomRun(seed);
        run.Run();
        return Of(run.Enclosure);
    }

    // More goes wrong than the layout can bear, which the random lives never do.
    private static string OfStormyLife(int seed)
    {
        Rig rig = Rig.Formatted(Build.Catalogue[seed % Build.Catalogue.Count], seed).Fill(seed % 2 == 0 ? 100 : 60);
        int blocks = rig.Status().UsedBlocks;
        for (int operation = 0; operation < 600; operation++)
        {
            int block = rig.Random.Below(blocks);
            int socket = rig.Random.Below(rig.Enclosure.SocketCount);
            object _ = rig.Random.Below(50) switch
            {
                < 16 => rig.TryWrite(block),
                < 21 => rig.TryFlush(),
                < 22 => rig.TryTrim(block, 1),
                < 24 => rig.Kill(socket),
                < 25 => rig.Revive([.. Enumerable.Range(0, rig.Enclosure.SocketCount)]),
                < 26 => rig.Replace(socket).Wait(TimeSpan.FromSeconds(15)),
                < 27 => rig.Enclosure.Rot(socket, bits: 30),
                < 29 => Rig.Patiently(() => rig.Pod.Rebuild(acceptLoss: block % 2 == 0)),
                < 30 => Rig.Patiently(rig.Pod.Scrub),
                < 31 => Rig.Patiently(() => rig.Pod.Evict(socket)),
                < 32 => Rig.Patiently(() => rig.Pod.AddSpare(socket, overwrite: true)),
                < 33 => Rig.Patiently(() => rig.Pod.SetTolerance(2 + (block % 2))),
                < 36 => rig.Status(),
                _ => rig.Step(12),
            };
        }

        return Of(rig.Enclosure);
    }

    private static string Of(SimulatedEnclosure enclosure)
    {
        byte[] hashes = [.. enclosure.Chips.SelectMany(chip => SHA256.HashData(enclosure.Dump(chip.Socket)))];
        return $"{enclosure.Operations}:{Convert.ToHexString(SHA256.HashData(hashes))[..16]}";
    }
}
