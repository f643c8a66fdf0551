using XorPod.Analysis.Layouts;
using XorPod.Core;
using XorPod.Core.Parity;
using XorPod.Simulator;
using XorPod.Simulator.Parts;

namespace XorPod.Cli.Tests.Recovery;

/// <summary>The firmware's store on simulated chips, with a record of what its volume must hold.</summary>
internal sealed class StoredArray
{
    private readonly Random _random;

    public StoredArray(
        string spec = "punctured:3",
        int chipKiB = 256,
        string[] parts = null,
        int seed = 1,
        Action<FormatPlan> adjust = null)
    {
        var layout = LayoutSpec.Parse(spec).ToForms();
        int[] members = [.. Enumerable.Range(0, layout.Low.DeviceCount)];
        parts ??= [PartCatalog.DefaultName];
        _random = new Random(seed);
        Enclosure =
            new SimulatedEnclosure([.. members.Select(socket => PartCatalog.Get(parts[socket % parts.Length], chipKiB * 1024L))], seed);
        SimulatedBoard board = Enclosure.Boot();
        Pod = new Pod(
            new PodHardware(board.Sockets, board.Clock, board.Checksum, new VectorParityKernel(), int.MaxValue, board.Machine.Entropy));
        Pod.Mount();
        var plan = new FormatPlan(layout, members) { Seed = seed };
        adjust?.Invoke(plan);
        Do(() => Pod.Format(plan));
    }

    public SimulatedEnclosure Enclosure { get; }

    public Pod Pod { get; }

    public Dictionary<int, byte[]> Blocks { get; } = [];

    public byte[] Image =>
        [.. Enumerable.Range(0, Pod.SizeBlocks).SelectMany(block => Blocks.GetValueOrDefault(block) ?? new byte[Pod.BlockBytes])];

    public static void Do(Func<Outcome> call)
    {
        Outcome outcome;
        while ((outcome = call()) == Outcome.Busy)
        {
        }

        Assert.Equal(Outcome.Done, outcome);
    }

    public StoredArray Write(int first, int count)
    {
        foreach (int block in Enumerable.Range(first, count))
        {
            _random.NextBytes(Blocks[block] = new byte[Pod.BlockBytes]);
            Do(() => Pod.Write(block, Blocks[block], 0));
        }

        Do(Pod.Flush);
        return this;
    }

    public void Settle()
    {
        while (Pod.Step())
        {
        }
    }

    public void DumpInto(string folder, string prefix = "chip", params int[] except)
    {
        Directory.CreateDirectory(folder);
        foreach (int socket in Enumerable.Range(0, Enclosure.SocketCount).Except(except))
        {
            File.WriteAllBytes(Path.Combine(folder, $"{prefix}{socket}"), Enclosure.Dump(socket));
        }
    }
}
