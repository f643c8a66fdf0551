using System.Numerics;
using XorPod.Core.Layouts;

namespace XorPod.Core.Tests.Layouts;

public sealed class RecoveryPlannerTests
{
    private static readonly Dictionary<string, LayoutForms> Layouts = new LayoutForms[]
    {
        PuncturedLayout.Create(2), PuncturedLayout.Create(3), PuncturedLayout.Create(4),
        TunedLayout.Create(2), TunedLayout.Create(3), TunedLayout.Create(4), AmendedLayout.Create(3),
        SquareLayout.Create(4), SspiralLayout.Create(4, 3), SspiralLayout.Create(3, 2), SharedParityLayout.Create(2, 7),
        MirrorLayout.Create(3), MirrorLayout.CreateDeclustered(4), RaidLayout.Create(2, 4),
    }.ToDictionary(forms => forms.Name);

    public static TheoryData<string> Names => [.. Layouts.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_failure_set_up_to_the_tolerance_gives_the_bytes_back(string name)
    {
        LayoutForms forms = Layouts[name];
        for (int tolerance = forms.LowTolerance; tolerance <= forms.HighTolerance; tolerance++)
        {
            var cells = new EncodedCells(forms.At(tolerance));

            Assert.All(
                Enumerable.Range(1, tolerance).SelectMany(cells.FailureSets),
                failed => Assert.True(cells.Survives(failed) && cells.RecoversAll(failed)));
        }
    }

    [Theory]
    [InlineData("punctured:3", 2, 3, 35)]
    [InlineData("punctured:3", 2, 4, 735)]
    [InlineData("punctured:3", 3, 4, 27)]
    [InlineData("punctured:3", 3, 5, 459)]
    [InlineData("punctured:4", 2, 3, 84)]
    [InlineData("tuned:3", 3, 4, 24)]
    [InlineData("shared:2x7", 2, 3, 455 - 343)]
    public void Beyond_the_tolerance_only_the_fatal_sets_are_lost(string name, int tolerance, int failures, int fatalSets)
    {
        var cells = new EncodedCells(Layouts[name].At(tolerance));

        Assert.All(cells.FailureSets(failures), failed => Assert.Equal(cells.Survives(failed), cells.RecoversAll(failed)));
        Assert.Equal(fatalSets, cells.FailureSets(failures).Count(failed => !cells.Survives(failed)));
    }

    [Theory]
    [InlineData("punctured:3", 5, 18)]
    [InlineData("sspiral:4,3", 3, 4)]
    public void Elimination_recovers_sets_that_repair_by_single_stripes_gives_up_on(string name, int failures, int sets)
    {
        var cells = new EncodedCells(Layouts[name].High);

        Assert.Equal(
            sets,
            cells.FailureSets(failures).Count(failed => !YieldsStripeByStripe(cells.Layout, failed) && cells.RecoversAll(failed)));
    }

    [Theory]
    [InlineData("punctured:3", 2, 4)]
    [InlineData("punctured:3", 3, 4)]
    [InlineData("tuned:3", 3, 4)]
    [InlineData("tuned:4", 2, 3)]
    [InlineData("tuned:4", 3, 3)]
    [InlineData("sspiral:4,3", 3, 5)]
    public void Plans_exist_whenever_they_can_and_read_the_least_with_an_intact_stripe_and_a_tenth_more_overall(
        string name,
        int tolerance,
        int mostFailures)
    {
        var cells = new EncodedCells(Layouts[name].At(tolerance));
        ulong[] equations = AllEquationsShortestFirst(cells.Layout);
        ulong[] stripes = StripeBits(cells.Layout);
        (int planned, int least) = (0, 0);
        foreach (int[] failed in Enumerable.Range(1, mostFailures).SelectMany(cells.FailureSets))
        {
            ulong lost = Bits(failed);
            foreach (int target in failed)
            {
                Predicate<ulong> givesTarget = equation => (equation & lost) == 1UL << target;
                int leastReads = BitOperations.PopCount(Array.Find(equations, givesTarget)) - 1;
                int reads = cells.CheckedPlan(failed, target)?.Length ?? -1;

                Assert.Equal(leastReads < 0, reads < 0);
                Assert.True(reads == leastReads || !Array.Exists(stripes, givesTarget));
                (planned, least) = reads < 0 ? (planned, least) : (planned + reads, least + leastReads);
            }
        }

        Assert.InRange(planned, least, 1.1 * least);
    }

    [Fact]
    public void Recovery_reads_are_spread_over_the_stripes_of_a_cell()
    {
        var cells = new EncodedCells(Layouts["tuned:3"].Low);
        for (int block = 0; block < 30; block++)
        {
            Array.ForEach(cells.CheckedPlan([0], 0), source => cells.Load[source]++);
        }

        Assert.Equal(Enumerable.Repeat(15, 10), cells.Load.Where(reads => reads > 0));
    }

    [Fact]
    public void The_shorter_stripe_is_read_however_busy_it_is()
    {
        var cells = new EncodedCells(new Layout(5, 1, [new Stripe(3, [0, 1, 2]), new Stripe(4, [0, 1])]));
        cells.Load[4] = int.MaxValue;

        Assert.Equal([1, 4], cells.CheckedPlan([0], 0));
    }

    [Fact]
    public void One_more_failure_is_called_safe_only_if_every_one_is()
    {
        var cells = new EncodedCells(Layouts["tuned:3"].High);

        Assert.All(Enumerable.Range(0, 4).SelectMany(cells.FailureSets), failed => Assert.Equal(
            Enumerable.Range(0, cells.Layout.DeviceCount).All(device => cells.Survives([.. failed, device])),
            cells.SurvivesOneMore(failed)));
    }

    [Fact]
    public void The_largest_layout_recovers_random_sets_until_they_turn_fatal()
    {
        var cells = new EncodedCells(TunedLayout.Create(11).High);
        var random = new Random(1);
        int[] devices = [.. Enumerable.Range(0, cells.Layout.DeviceCount)];
        for (int failures = 1; failures <= 34; failures++)
        {
            random.Shuffle(devices);
            bool recovered = cells.RecoversAll(devices[..failures]);

            Assert.Equal(cells.Survives(devices[..failures]), recovered);
            Assert.True(recovered ? failures <= 33 : failures > 3);
        }
    }

    private static ulong Bits(IEnumerable<int> cells) => cells.Aggregate(0UL, (bits, cell) => bits | (1UL << cell));

    private static ulong[] StripeBits(Layout layout) => Array.ConvertAll(layout.Stripes, stripe => Bits([stripe.Parity, .. stripe.Data]));

    private static ulong[] AllEquationsShortestFirst(Layout layout) =>
        [.. StripeBits(layout)
            .Aggregate((ulong[])[0], (sums, stripe) => [.. sums, .. sums.Select(sum => sum ^ stripe)])
            .OrderBy(BitOperations.PopCount)];

    private static bool YieldsStripeByStripe(Layout layout, int[] failed)
    {
        ulong[] stripes = StripeBits(layout);
        return failed.Aggregate(Bits(failed), (lost, _) => lost & ~Array.Find(stripes, stripe => BitOperations.IsPow2(stripe & lost))) == 0;
    }
}
