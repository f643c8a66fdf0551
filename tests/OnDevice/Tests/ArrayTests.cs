using XorPod.Core;
using XorPod.Core.Layouts;

namespace XorPod.OnDevice;

/// <summary>Ten chips in <c>punctured:2</c>. They take up to 2.5 MiB of heap.</summary>
[TestClass]
public static class ArrayTests
{
    internal const int ChipBytes = 256 << 10;

    private const int Chips = 10;
    private const int Blocks = 40;
    private const int MostSteps = 10_000;

    [TestMethod]
    public static void Flushed_blocks_survive_a_restart()
    {
        RamBoard board = Filled(tolerance: 2);

        Pod pod = Restart(board);

        Assert.IsTrue(pod.Status().State == PodState.Healthy);
        Verify(pod, 0);
    }

    [TestMethod]
    public static void Overwriting_more_than_the_chips_hold_collects_garbage()
    {
        RamBoard board = Filled(tolerance: 3);
        Pod pod = Restart(board);
        for (int round = 1; round <= 8; round++)
        {
            Write(pod, round);
        }

        Verify(Restart(board), 8);
    }

    [TestMethod]
    public static void Two_lost_chips_are_read_around_and_rebuilt()
    {
        RamBoard board = Filled(tolerance: 2);
        Pod pod = Restart(board);
        board.Bus.Remove(0);
        board.Bus.Remove(1);
        Verify(pod, 0);
        Assert.IsTrue(pod.Status().State == PodState.Degraded);

        board.Bus.InsertBlank(0);
        board.Bus.InsertBlank(1);
        RamBoard.Require(pod.Rebuild(acceptLoss: false), "The rebuild");
        Settle(pod);
        Assert.IsTrue(pod.Status().State == PodState.Healthy);

        board.Bus.Remove(2);
        board.Bus.Remove(6);
        Verify(Restart(board), 0);
    }

    [TestMethod]
    public static void A_triangle_of_lost_chips_loses_blocks_at_tolerance_2()
    {
        RamBoard board = Filled(tolerance: 2);
        RemoveTriangle(board);

        Pod pod = Restart(board);

        Assert.IsTrue(pod.Read(0, new byte[Pod.BlockBytes], 0) == Outcome.DataLost);
    }

    [TestMethod]
    public static void Puncturing_resumes_after_a_restart_and_survives_the_triangle()
    {
        RamBoard board = Filled(tolerance: 2);
        Pod pod = Restart(board);
        RamBoard.Require(pod.SetTolerance(3), "The switch");
        pod.Step();
        pod.Step();

        pod = Restart(board);
        Assert.IsTrue(pod.Status().State == PodState.Reconfiguring);
        Settle(pod);
        Assert.AreEqual(3, pod.Status().Tolerance);

        RemoveTriangle(board);
        Verify(Restart(board), 0);
    }

    [TestMethod]
    public static void An_array_too_large_for_the_heap_is_refused()
    {
        var pod = new Pod(Filled(tolerance: 2).Boot(heapBytes: 64 << 10));

        Assert.IsTrue(pod.Mount() == Outcome.HeapTooSmall);
    }

    private static RamBoard Filled(int tolerance)
    {
        var board = new RamBoard(Chips, ChipBytes);
        var pod = new Pod(board.Boot());
        Assert.IsTrue(pod.Mount() == Outcome.Unformatted);
        RamBoard.Format(pod, PuncturedLayout.Create(2), tolerance);
        Write(pod, 0);
        return board;
    }

    internal static Pod Restart(RamBoard board)
    {
        var pod = new Pod(board.Boot());
        RamBoard.Require(pod.Mount(), "The mount");
        return pod;
    }

    private static void RemoveTriangle(RamBoard board)
    {
        board.Bus.Remove(PuncturedLayout.EdgeDevice(2, 0, 1));
        board.Bus.Remove(PuncturedLayout.EdgeDevice(2, 0, 2));
        board.Bus.Remove(PuncturedLayout.EdgeDevice(2, 1, 2));
    }

    private static byte[] Contents(int block, int round) => Pattern.Of((round * Blocks) + block, Pod.BlockBytes);

    internal static void Write(Pod pod, int round)
    {
        for (int block = 0; block <= Blocks; block++)
        {
            Outcome outcome = Outcome.Busy;
            for (int step = 0; step < MostSteps && outcome == Outcome.Busy; step++)
            {
                outcome = block < Blocks ? pod.Write(block, Contents(block, round), 0) : pod.Flush();
            }

            RamBoard.Require(outcome, "A write or flush");
        }
    }

    internal static void Verify(Pod pod, int round)
    {
        var buffer = new byte[Pod.BlockBytes];
        for (int block = 0; block < Blocks; block++)
        {
            RamBoard.Require(pod.Read(block, buffer, 0), "A read");
            Assert.IsTrue(Pattern.Matches(Contents(block, round), buffer));
        }
    }

    internal static void Settle(Pod pod)
    {
        for (int step = 0; pod.Step(); step++)
        {
            Assert.IsTrue(step < MostSteps);
        }
    }
}
