using XorPod.Client;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Simulator;

namespace XorPod.Benchmarks.Protocol;

/// <summary>
/// Time passes only on the line, on the SPI bus and in the chips, so the figures leave out the controller's own computing.
/// </summary>
internal sealed class LineRateBenchmark : IBenchmark
{
    private const int Chips = 21;
    private const int TransferBytes = 16 << 20;

    // As much as 'xorpod write' and 'xorpod read' hand over at a time.
    private const int ChunkBytes = 256 << 10;

    public string Name => "line-rate";

    public string Description => "Payload as a share of the serial line's rate, in simulated time";

    public void Run(string[] arguments)
    {
        var simulator = new SimulatedController(SimulatedEnclosure.Of(Chips));
        using var pod = new PodClient(simulator.Connect());
        pod.Format(new FormatPlan(PuncturedLayout.Create(3), [.. Enumerable.Range(0, Chips)]) { Seed = 1 });
        var random = new Random(1);
        var data = new byte[TransferBytes];
        Console.WriteLine(
            $"{TransferBytes >> 20} MiB at {simulator.Line.BaudRate:N0} baud, punctured:3 at tolerance 3 on {Chips} W25Q128JV");
        Console.WriteLine($"{"",-36}{"KiB/s",8}{"of line",9}");

        Measure("write, new array", Write);
        Measure("read", Read);
        Fill(simulator);
        Measure("write, full array in steady state", Write);
        Array.ForEach([0, 7, 20], simulator.Enclosure.Kill);
        Measure("read, three chips dead", Read);

        void Measure(string work, Action transfer)
        {
            TimeSpan start = simulator.Enclosure.Clock.Elapsed;
            transfer();
            double bytesPerSecond = TransferBytes / (simulator.Enclosure.Clock.Elapsed - start).TotalSeconds;
            Console.WriteLine($"{work,-36}{bytesPerSecond / 1024,8:F1}{bytesPerSecond * 10 / simulator.Line.BaudRate,9:P1}");
        }

        void Write()
        {
            random.NextBytes(data);
            for (int offset = 0; offset < TransferBytes; offset += ChunkBytes)
            {
                pod.Write(offset, data.AsSpan(offset, ChunkBytes));
            }

            pod.Flush();
        }

        void Read()
        {
            var copy = new byte[TransferBytes];
            for (int offset = 0; offset < TransferBytes; offset += ChunkBytes)
            {
                pod.Read(offset, copy.AsSpan(offset, ChunkBytes));
            }

            if (!copy.AsSpan().SequenceEqual(data))
            {
                throw new InvalidOperationException("The bytes read differ from those written.");
            }
        }
    }

    /// <summary>Writes the whole volume twice, bypassing the line, so that every later write needs collection and erasing.</summary>
    private static void Fill(SimulatedController simulator)
    {
        Pod pod = simulator.Pod;
        var block = new byte[Pod.BlockBytes];
        for (int written = 0; written < 2 * pod.SizeBlocks;)
        {
            Outcome outcome = pod.Write(written % pod.SizeBlocks, block, 0);
            written += outcome switch
            {
                Outcome.Done => 1,
                Outcome.Busy => 0,
                _ => throw new InvalidOperationException($"Filling the array ended with {outcome}."),
            };
        }
    }
}
