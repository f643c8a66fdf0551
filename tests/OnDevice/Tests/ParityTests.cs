using XorPod.Board;
using XorPod.Core.Layouts;
using XorPod.Core.Parity;
using XorPod.Core.Protocol;
using XorPod.Core.Protocol.Handlers;

namespace XorPod.OnDevice;

[TestClass]
public static class ParityTests
{
    // More than one of the kernel's tiles.
    private const int Bytes = 2176;

    [TestMethod]
    public static void The_unrolled_kernel_equals_the_byte_loop()
    {
        CheckEncoding(PuncturedLayout.Create(3).High);
        CheckEncoding(TunedLayout.Create(3).High);
    }

    [TestMethod]
    public static void The_general_kernel_equals_the_byte_loop() => CheckEncoding(PuncturedLayout.Create(4).Low);

    [TestMethod]
    public static void Three_lost_cells_come_back()
    {
        Layout layout = PuncturedLayout.Create(3).High;
        var kernel = new ParityKernel();
        byte[][] cells = ByteLoop.Cells(layout.CellCount, Bytes);
        kernel.Encode(layout, cells, layout.CellCount, Bytes);

        // A triangle, which no vertex parity can open.
        int[] targets = [PuncturedLayout.EdgeDevice(3, 0, 1), PuncturedLayout.EdgeDevice(3, 0, 2), PuncturedLayout.EdgeDevice(3, 1, 2)];
        var lost = new bool[layout.CellCount];
        lost[targets[0]] = lost[targets[1]] = lost[targets[2]] = true;
        var planner = new RecoveryPlanner(layout);
        var plan = new int[layout.CellCount];
        foreach (int target in targets)
        {
            var sources = new byte[planner.Plan(lost, target, new int[layout.CellCount], plan)][];
            for (int index = 0; index < sources.Length; index++)
            {
                Assert.IsFalse(lost[plan[index]]);
                sources[index] = cells[plan[index]];
            }

            var recovered = new byte[Bytes];
            kernel.Combine(sources, sources.Length, recovered, Bytes);
            Assert.IsTrue(Pattern.Matches(cells[target], recovered));
        }
    }

    [TestMethod]
    public static void The_native_checksum_is_zlibs()
    {
        byte[] digits = [0, 49, 50, 51, 52, 53, 54, 55, 56, 57];
        Assert.IsTrue(new NativeChecksum().Crc32(digits, 1, 9) == 0xCBF43926);
    }

    [TestMethod]
    public static void The_self_test_encodes_cells_that_are_cut_from_the_hosts_pattern()
    {
        byte[] pattern = Pattern.Of(1, 256);
        Layout layout = PuncturedLayout.Create(KernelTest.Degree).Low;
        byte[][] cells = ByteLoop.Cells(layout.CellCount, KernelTest.CellBytes);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            for (int at = 0; at < KernelTest.CellBytes; at++)
            {
                cells[cell][at] = pattern[((cell * KernelTest.CellShift) + at) % KernelTest.PatternBytes];
            }
        }

        ByteLoop.Encode(layout, cells, KernelTest.CellBytes);
        var host = new Host(new RamBoard(1, ArrayTests.ChipBytes), frames: 2);
        host.Send(Operation.SelfTestKernels, pattern);
        host.Serve();

        MessageReader reply = host.Receive();
        reply.Take(SelfTestHandler.ChecksumRanges * sizeof(int));
        Assert.IsTrue(reply.ReadBool());
        foreach (byte[] cell in cells)
        {
            Assert.AreEqual((int)new NativeChecksum().Crc32(cell, 0, cell.Length), reply.ReadInt32());
        }
    }

    private static void CheckEncoding(Layout layout)
    {
        byte[][] expected = ByteLoop.Cells(layout.CellCount, Bytes);
        byte[][] actual = ByteLoop.Cells(layout.CellCount, Bytes);
        ByteLoop.Encode(layout, expected, Bytes);
        new ParityKernel().Encode(layout, actual, layout.CellCount, Bytes);
        for (int cell = 0; cell < layout.CellCount; cell++)
        {
            Assert.IsTrue(Pattern.Matches(expected[cell], actual[cell]));
        }
    }
}
