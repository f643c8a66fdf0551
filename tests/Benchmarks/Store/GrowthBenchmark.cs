using System.Runtime.CompilerServices;
using XorPod.Core;
using XorPod.Core.Parity;
using XorPod.Core.Platform;
using XorPod.Simulator;
using XorPod.Torture;

namespace XorPod.Benchmarks.Store;

internal sealed class GrowthBenchmark : IBenchmark
{
    public string Name => "growth";

    public string Description =>
        "Bytes programmed and heap taken by growing a full array of 16 MiB chips, from 10 to 21 and from 21 to 55.";

    public void Run(string[] arguments)
    {
        Measure(new Build("tuned:2", Arrays.UsualChipKiB) { Blanks = 11 }, "tuned:3");
        Measure(new Build("tuned:3", Arrays.UsualChipKiB) { Blanks = 34 }, "tuned:5");
    }

    private static void Measure(Build build, string spec)
    {
        // Overwrites leave dead slots in every group, and the groups at their limit.
        Rig rig = Rig.Formatted(build).Fill();
        int blocks = rig.Pod.Status().UsedBlocks;
        rig.WriteRandomly(blocks / 20, blocks).Flush();
        long copying = HeapWhileCopying(rig.Enclosure.Fork(1), Growing.PlanFor(rig, spec));

        long programmed = rig.ProgrammedBy(_ => rig.Grow(spec).Step(20));
        (long moving, int estimate) = (HeapOfMount(rig.Enclosure.Fork(1)), rig.Pod.Status().HeapBytes);
        programmed += rig.ProgrammedBy(_ => rig.Settle());
        rig.Restart().Verify().Expect(PodState.Healthy);

        Rig fresh = Rig.Formatted(new Build(spec, build.ChipKiB));
        long afresh = fresh.ProgrammedBy(_ => fresh.Write(0, blocks).Flush());
        long grown = HeapOfMount(fresh.Enclosure.Fork(1));
        Console.WriteLine($"{build.Spec} to {spec}, with {Arrays.Bytes(blocks) / (1 << 20):N0} MiB, against a new array of {spec}:");
        Console.WriteLine($"  Bytes programmed: {(double)programmed / afresh:F3} times.");
        Console.WriteLine($"  Heap on .NET: {(double)copying / grown:F2} times while the tables are copied, and "
            + $"{(double)moving / grown:F2} while the data moves.");
        Console.WriteLine($"  Heap on nanoCLR, by estimate: {(double)estimate / fresh.Pod.Status().HeapBytes:F2} times.");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static long HeapOfMount(SimulatedEnclosure enclosure)
    {
        // The first mount of an enclosure also builds its drivers and the simulator's buffers.
        PodHardware hardware = HardwareOf(enclosure);
        MountAndForget(hardware);
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var pod = new Pod(hardware);
        pod.Mount();
        long after = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(pod);
        return after - before;
    }

    // The simulated chips take memory as they are written, so the samples end with the first write after the copy.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static long HeapWhileCopying(SimulatedEnclosure enclosure, FormatPlan plan)
    {
        PodHardware hardware = HardwareOf(enclosure);
        MountAndForget(hardware);
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var pod = new Pod(hardware);
        pod.Mount();
        long mounted = GC.GetTotalMemory(forceFullCollection: true) - before;
        pod.Flush();
        TryNewChips(pod, plan);
        before = GC.GetTotalMemory(forceFullCollection: true) - mounted;

        var sampler = new Sampler(
            () => pod.Keeper.Array is null && plan.Members.Any(socket => pod.Enclosure.Bank.Sockets[socket].Chip < 0));
        hardware.Heartbeat = sampler;
        Rig.Expect(Outcome.Done, pod.Grow(plan), "Grow");
        return sampler.MostBytes - before;
    }

    // Trying the new chips writes to them, and the memory that the simulator takes for that is none of the firmware's.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void TryNewChips(Pod pod, FormatPlan plan)
    {
        var growth = new Core.Store.Mount.Growth();
        Rig.Expect(Outcome.Done, pod.Mounted!.PlanGrowth(plan, growth), "The plan");
        Rig.Expect(Outcome.Done, pod.Mounted.TryAdditions(growth), "The trial");
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void MountAndForget(PodHardware hardware) => new Pod(hardware).Mount();

    private static PodHardware HardwareOf(SimulatedEnclosure enclosure)
    {
        SimulatedBoard board = enclosure.Boot();
        return new PodHardware(
            board.Sockets, board.Clock, board.Checksum, new VectorParityKernel(), enclosure.HeapBytes, board.Machine.Entropy);
    }

    /// <summary>Measures the heap once, at the thousandth beat of the copy, when both sets of tables are there.</summary>
    private sealed class Sampler(Func<bool> isCopying) : IHeartbeat
    {
        private int _beats;

        public long MostBytes { get; private set; }

        public void Beat()
        {
            if (MostBytes == 0 && isCopying() && ++_beats == 1000)
            {
                MostBytes = GC.GetTotalMemory(forceFullCollection: true);
            }
        }
    }
}
