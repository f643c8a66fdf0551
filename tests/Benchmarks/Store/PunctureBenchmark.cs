using XorPod.Core;
using XorPod.Torture;

namespace XorPod.Benchmarks.Store;

internal sealed class PunctureBenchmark : IBenchmark
{
    public string Name => "puncture";

    public string Description =>
        "Bytes programmed by each switch, on 16 MiB chips as full as tolerance 3 allows. Takes d, or runs 3, 5 and 11.";

    public void Run(string[] arguments)
    {
        foreach (int d in arguments.Length > 0 ? arguments.Select(int.Parse) : [3, 5, 11])
        {
            Rig rig = Rig.Formatted(new Build($"punctured:{d}", Arrays.UsualChipKiB) { Tolerance = 2 });
            PodStatus full = rig.Write(0, rig.Pod.Status().HighToleranceCapacityBlocks).Flush().Pod.Status();
            rig.Enclosure.Replace(0);
            rig.Enclosure.Replace(d);
            rig.Rebuild().Settle();
            long raising = rig.ProgrammedBy(_ => rig.SetTolerance(3).Settle());
            rig.Fork(1, fork => Array.ForEach([1, 2, 3], fork.Kill)).Verify();
            long lowering = rig.ProgrammedBy(_ => rig.SetTolerance(2).Settle());
            Console.WriteLine(
                $"d = {d}: {rig.Enclosure.SocketCount} chips, {full.Groups} groups, "
                    + $"{Arrays.Bytes(full.UsedBlocks) / (1 << 20):N0} MiB, heap estimate {full.HeapBytes / 1024:N0} KiB. "
                + $"Raising programs {raising / Arrays.Bytes(full.UsedBlocks):F3} bytes per stored byte; "
                + $"lowering programs {lowering:N0} bytes.");
        }
    }
}
