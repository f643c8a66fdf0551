using XorPod.Board;
using XorPod.Core.Layouts;
using XorPod.Core.Parity;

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
