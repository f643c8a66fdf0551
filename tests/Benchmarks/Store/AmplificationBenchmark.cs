using XorPod.Torture;

namespace XorPod.Benchmarks.Store;

internal sealed class AmplificationBenchmark : IBenchmark
{
    private const int MeasuredWrites = 10_000;

    public string Name => "amplification";

    public string Description => "Bytes programmed for each byte of random 4 KiB writes, in steady state at tolerance 3.";

    public void Run(string[] arguments)
    {
        foreach (int percent in (int[])[50, 90])
        {
            Rig rig = Arrays.Usual(tolerance: 3).Fill(percent);
            int blocks = rig.Pod.Status().UsedBlocks;
            rig.WriteRandomly(2 * rig.Pod.SizeBlocks, blocks);
            long unflushed = rig.ProgrammedBy(_ => rig.WriteRandomly(MeasuredWrites, blocks).Flush());
            WriteAndFlush(rig, blocks);
            long flushed = rig.ProgrammedBy(_ => WriteAndFlush(rig, blocks));
            rig.Verify();
            Console.WriteLine(
                $"{percent}% full: {unflushed / Arrays.Bytes(MeasuredWrites):F1} without flushes, "
                    + $"{flushed / Arrays.Bytes(MeasuredWrites):F1} with a flush after each. "
                + $"Parity alone costs {rig.LayoutCost():F2}.");
        }
    }

    private static void WriteAndFlush(Rig rig, int blocks)
    {
        for (int done = 0; done < MeasuredWrites; done++)
        {
            rig.WriteRandomly(1, blocks).Flush();
        }
    }
}
