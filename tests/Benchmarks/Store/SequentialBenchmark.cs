using XorPod.Core;
using XorPod.Simulator.Machine;
using XorPod.Torture;

namespace XorPod.Benchmarks.Store;

internal sealed class SequentialBenchmark : IBenchmark
{
    private const int Overwrites = 10;

    public string Name => "sequential";

    public string Description => "Capacity, bus use, programmed bytes and mount reads of a full array that is overwritten ten times.";

    public void Run(string[] arguments)
    {
        foreach (int tolerance in (int[])[2, 3])
        {
            Rig rig = Arrays.Usual(tolerance).Fill();
            PodStatus status = rig.Pod.Status();
            double raw = rig.Enclosure.Chips.Sum(chip => (double)chip.Part.RawBytes);
            double stored = Arrays.Bytes(status.UsedBlocks);
            Console.WriteLine(
                $"Tolerance {tolerance}: holds {stored / (1 << 20):F1} MiB, {stored / (raw / rig.LayoutCost()):P1} of its data devices.");

            BusCounters before = rig.Enclosure.Bus with { };
            long programmed = 0;
            TimeSpan time = rig.ChipTimeOf(_ =>
                programmed = rig.ProgrammedBy(_ => Enumerable.Range(0, Overwrites).ToList().ForEach(_ => rig.Fill())));
            double Share(long nanoseconds) => nanoseconds / time.TotalNanoseconds;
            Console.WriteLine(
                $"  {Overwrites} overwrites: {Overwrites * stored / 1024 / time.TotalSeconds:F0} KiB/s, "
                    + $"programming {programmed / (Overwrites * stored * rig.LayoutCost()):F3} of what the layout needs.");
            Console.WriteLine(
                $"  The bus moves data {Share(rig.Enclosure.Bus.DataNanoseconds - before.DataNanoseconds):P1} of the time, "
                + $"and polls {Share(rig.Enclosure.Bus.StatusNanoseconds - before.StatusNanoseconds):P1}.");
            Console.WriteLine($"  Mount reads {rig.ReadBy(_ => rig.Restart()).Sum() / raw:P2} of the raw bytes.");
            rig.Verify();
        }
    }
}
