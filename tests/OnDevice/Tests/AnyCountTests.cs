using XorPod.Core;
using XorPod.Core.Layouts;

namespace XorPod.OnDevice;

/// <summary>
/// <c>flat:12</c> and <c>dense:12</c>, as <c>xorpod layout show</c> prints them. The host keeps those families, and a controller
/// gets only the tables.
/// </summary>
[TestClass]
public static class AnyCountTests
{
    private const int Devices = 12;
    private const int ChipBytes = 192 << 10;

    private static LayoutForms Flat => new(
        "flat:12",
        Form([[0, 1, 2], [3, 4, 5], [0, 3, 6], [1, 4], [2, 5, 6]]),
        Form([[2, 3], [0, 1, 3], [0, 4], [1, 4], [0, 2], [1, 2], [3, 4]]));

    private static LayoutForms Dense => new(
        "dense:12",
        3,
        Form([[0, 1, 2, 4, 5, 6], [0, 1, 3, 4], [0, 2, 3, 5], [1, 2, 3, 6], [4, 5, 6]]),
        4,
        Form([[1, 3], [0, 1, 2], [0, 3], [1], [0, 2], [2], [0, 3], [1, 2, 3]]));

    [TestMethod]
    public static void A_flat_array_is_punctured_and_then_survives_three_failures() => PunctureAndLose(Flat, [0, 7, 9]);

    [TestMethod]
    public static void A_dense_array_is_punctured_and_then_survives_four_failures() => PunctureAndLose(Dense, [0, 7, 8, 9]);

    [TestMethod]
    public static void A_spare_in_the_dead_chips_bank_takes_over()
    {
        var board = new RamBoard(Devices + 2, ChipBytes);
        var pod = new Pod(board.Boot());
        pod.Mount();
        RamBoard.Require(
            pod.Format(new FormatPlan(Flat, [0, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12]) { Spares = [3, 13], BankSize = 2 }), "The format");
        ArrayTests.Write(pod, 0);

        board.Bus.Remove(12);
        pod = ArrayTests.Restart(board);
        ArrayTests.Settle(pod);

        Assert.AreEqual(2, pod.Status().BankSize);
        Assert.AreEqual(Devices - 1, pod.Socket(13).Member);
        ArrayTests.Verify(pod, 0);
    }

    private static Layout Form(int[][] dataOfStripe)
    {
        var stripes = new Stripe[dataOfStripe.Length];
        for (int index = 0; index < stripes.Length; index++)
        {
            stripes[index] = new Stripe(Devices - stripes.Length + index, dataOfStripe[index]);
        }

        return new Layout(Devices, 1, stripes);
    }

    /// <param name="layout">The layout.</param>
    /// <param name="fatalBefore">Device 0 with its parities in the lower form.</param>
    private static void PunctureAndLose(LayoutForms layout, int[] fatalBefore)
    {
        var board = new RamBoard(Devices, ChipBytes);
        var pod = new Pod(board.Boot());
        pod.Mount();
        RamBoard.Format(pod, layout, layout.LowTolerance);
        ArrayTests.Write(pod, 0);
        RamBoard.Require(pod.SetTolerance(layout.HighTolerance), "The switch");
        pod.Step();

        pod = ArrayTests.Restart(board);
        ArrayTests.Settle(pod);
        Assert.AreEqual(fatalBefore.Length, pod.Status().SafeFailures);
        foreach (int socket in fatalBefore)
        {
            board.Bus.Remove(socket);
        }

        ArrayTests.Verify(ArrayTests.Restart(board), 0);
    }
}
