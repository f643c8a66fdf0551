using XorPod.Board;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;
using XorPod.Simulator;
using XorPod.Simulator.Chips;

namespace XorPod.Store.Tests;

/// <summary>Fuzzes the mount. Random damage seldom passes a checksum, so most of this is written with valid ones.</summary>
public class HostileMetadataTests
{
    private const int MostAllocatedBytes = 32 << 20;

    private static readonly int Trials = int.Parse(Environment.GetEnvironmentVariable("XORPOD_FUZZ_TRIALS") ?? "600", null);

    private readonly Rig _rig = Rig.Formatted(new Build("punctured:2", 128) { Tolerance = 2, Spares = 1 }).Fill(40).Churn(10);

    [Fact]
    public void RandomDamageNeverYieldsWrongBytes() => Fuzz(random =>
    {
        Rig damaged = _rig.Fork(1, fork => fork.Chips.ToList().ForEach(chip => fork.Rot(chip.Socket, random.Below(4))));
        damaged.ReadAll();
        return damaged.Enclosure;
    });

    [Fact]
    public void NonsenseInTheHeadersIsSurvived() => Fuzz(random =>
    {
        SimulatedEnclosure fork = _rig.Enclosure.Fork(1);
        var field = (HeaderField)(4 * (1 + random.Below((int)HeaderField.CommitBytes / 4)));
        int choice = random.Below(int.MaxValue);
        int share = 1 + random.Below(3);
        RewriteHeaders(fork, header =>
            header[field] = random.Below(share) == 0 ? Nonsense(header[field], new SeededRandom(choice)) : header[field]);
        return fork;
    });

    [Fact]
    public void NonsenseInTheTablesIsSurvived() => Fuzz(random =>
    {
        Rig forger = _rig.Fork(1).Flush();
        Image image = forger.Pod.Mounted.Tables.Image;
        image.IsUnlocked = true;
        Geometry geometry = forger.Pod.Mounted.Tables.Geometry;
        int[] starts = [0, Settings.Words, Geometry.LayoutStart, geometry.PlacementStart, geometry.ChipsStart, geometry.EventsStart,
            geometry.ExtentsStart, geometry.GroupsStart, geometry.MapStart, geometry.MapStart + geometry.MapBlocks];
        for (int changes = 1 + random.Below(3); changes > 0; changes--)
        {
            int table = random.Below(starts.Length - 1);
            int word = starts[table] + random.Below(Math.Min(starts[table + 1] - starts[table], 32 << random.Below(4)));
            image.Set(word, Nonsense(image.Get(word), random));
        }

        // The forger's tables never went through a mount, so its own commit may trip over them.
        for (int commits = 1 + random.Below(2); commits > 0; commits--)
        {
            Xunit.Record.Exception(() => forger.Pod.Mounted.Journal.Commit(evenIfUnwritable: true, hostBlocks: 0));
        }

        return forger.Enclosure;
    });

    [Fact]
    public void ANewerFormatIsRefusedUntouched()
    {
        RewriteHeaders(_rig.Enclosure, header => header[HeaderField.Version]++);
        Assert.Equal(Outcome.NewerFormat, _rig.Restart().MountOutcome);
        _rig.Refuses(Outcome.NewerFormat, () => _rig.Settle().TryWrite(0));
        _rig.Refuses(Outcome.NewerFormat, () => _rig.Pod.Rebuild(acceptLoss: true));
        _rig.Refuses(Outcome.NewerFormat, () => _rig.Pod.Format(new Build("punctured:2").Plan()));
    }

    private static void Fuzz(Func<SeededRandom, SimulatedEnclosure> spoil)
    {
        for (int seed = 0; seed < Trials; seed++)
        {
            Exception crash = Xunit.Record.Exception(() => Use(spoil(new SeededRandom(seed))));
            Assert.True(crash is null, $"Seed {seed}: {crash}");
        }
    }

    private static void Use(SimulatedEnclosure enclosure)
    {
        enclosure.CutPower();
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        Pod pod = new Rig(enclosure, new VolumeModel(0)).Pod;
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, MostAllocatedBytes);

        byte[] block = new byte[Pod.BlockBytes];
        PodStatus status = pod.Status();
        Enumerable.Range(0, pod.SocketCount).ToList().ForEach(socket => pod.Socket(socket));
        Enumerable.Range(0, Math.Min(pod.SizeBlocks, 100)).ToList().ForEach(number => pod.Read(number, block, 0));
        pod.Event(status.OldestEvent);
        Enumerable.Range(0, 8).ToList().ForEach(number => Rig.Patiently(() => pod.Write(number, block, 0)));
        Rig.Patiently(pod.Flush);
        Rig.Patiently(pod.Scrub);
        Assert.Contains(Enumerable.Range(0, 5000), _ => !pod.Step());
    }

    private static int Nonsense(int old, SeededRandom random) => random.Below(8) switch
    {
        0 => 0,
        1 => -1,
        2 => int.MaxValue,
        3 => int.MinValue,
        4 => old + 1 - (2 * random.Below(2)),
        5 => old ^ (1 << random.Below(32)),
        6 => random.Below(300),
        _ => (int)random.NextBits(),
    };

    private static void RewriteHeaders(SimulatedEnclosure enclosure, Action<ExtentHeader> change)
    {
        var checksum = new NativeChecksum();
        var header = new ExtentHeader(checksum);
        foreach (ChipModel chip in enclosure.Chips)
        {
            for (int address = 0; address < chip.Part.RawBytes; address += LabelScanner.SmallestExtentBytes)
            {
                Span<byte> bytes = header.Buffer.AsSpan(0, ExtentHeader.SizeBytes);
                chip.Array.Raw.Read(address, bytes);
                if (header.IsIntact)
                {
                    change(header);
                    header[HeaderField.Checksum] = (int)checksum.Crc32(header.Buffer, 0, (int)HeaderField.Checksum);
                    chip.Array.Raw.Write(address, bytes);
                }
            }
        }
    }
}
