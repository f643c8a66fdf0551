using System;
using XorPod.Core.Layouts;

namespace XorPod.OnDevice;

[TestClass]
public static class LayoutTests
{
    [TestMethod]
    public static void Punctured_layouts_have_the_papers_shapes()
    {
        for (int d = PuncturedLayout.MinColours; d <= PuncturedLayout.MaxColours; d++)
        {
            LayoutForms layout = PuncturedLayout.Create(d);
            Assert.AreEqual(d * ((2 * d) + 1), layout.High.DeviceCount);
            Assert.AreEqual(d * ((2 * d) - 1), layout.Low.DataCells.Length);
            foreach (Stripe stripe in layout.High.Stripes)
            {
                Assert.AreEqual((2 * d) - 2, stripe.Data.Length);
            }
        }
    }

    [TestMethod]
    public static void Tolerance_3_survives_every_three_failures() =>
        Assert.AreEqual(0, CountFatalTriples(PuncturedLayout.Create(3).High));

    [TestMethod]
    public static void Tolerance_2_is_lost_to_a_triangle_or_an_edge_with_its_ends() =>
        Assert.AreEqual(20 + 15, CountFatalTriples(PuncturedLayout.Create(3).Low));

    [TestMethod]
    public static void A_table_that_breaks_a_rule_is_refused() =>
        Assert.ThrowsException(typeof(ArgumentException), () => _ = new Layout(3, 1, [new Stripe(2, [0, 2])]));

    private static int CountFatalTriples(Layout layout)
    {
        var planner = new RecoveryPlanner(layout);
        var lost = new bool[layout.CellCount];
        int fatal = 0;
        for (int a = 0; a < lost.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                for (int c = 0; c < b; c++)
                {
                    lost[a] = lost[b] = lost[c] = true;
                    fatal += planner.Survives(lost) ? 0 : 1;
                    lost[a] = lost[b] = lost[c] = false;
                }
            }
        }

        return fatal;
    }
}
