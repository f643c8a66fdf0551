using System.Numerics;
using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Tests.Robustness;

public sealed class ExactCountTests
{
    [Fact]
    public void Every_reference_count_is_reproduced_exactly()
    {
        string[][] reference = ReferenceValues.Rows("fatal-sets.csv");
        Assert.Equal(258, reference.Length);
        var tables = reference.GroupBy(row => (row[0], (int)ReferenceValues.Number(row[1])));
        foreach (IGrouping<(string Spec, int Tolerance), string[]> rows in tables)
        {
            RobustnessTable table = RobustnessTable.Of(LayoutSpec.Parse(rows.Key.Spec).At(rows.Key.Tolerance), precision: 0.1);
            Assert.All(rows, expected =>
            {
                RobustnessRow row = table.Rows[(int)ReferenceValues.Number(expected[3])];
                Assert.Equal(
                    expected[2..],
                    new[] { $"{table.Model.DeviceCount}", $"{row.Failures}", $"{row.FatalSets}", $"{row.AllSets}" });
            });
        }
    }

    [Fact]
    public void Two_arrays_of_seven_and_a_shared_device_survive_343_of_455_triples()
    {
        RobustnessRow row = RobustnessTable.Of(LayoutSpec.Parse("shared:2x7").At()).Rows[3];

        Assert.Equal((343, 455), ((int)(row.AllSets - row.FatalSets), (int)row.AllSets));
    }

    [Theory]
    [InlineData("punctured:2")]
    [InlineData("square:2")]
    [InlineData("square:4")]
    [InlineData("square:5")]
    public void Forests_are_what_enumeration_counts(string spec)
    {
        LayoutModel model = LayoutSpec.Parse(spec).At(2);

        Assert.Equal(
            Enumeration.Count(new CheckMatrix(model.Equations), CountingEffort.Thorough).BySize,
            model.CountSurvivors(CountingEffort.Thorough).BySize);
    }

    [Fact]
    public void Each_way_of_counting_agrees_with_trying_every_set_on_random_layouts()
    {
        const int Devices = 13;
        var random = new Random(1);
        int withZeroFives = 0;
        for (int trial = 0; trial < 70; trial++)
        {
            int data = random.Next(2, 7);
            var matrix = new CheckMatrix(new Layout(Devices, 1, [.. Enumerable.Range(data, Devices - data).Select(parity =>
                new Stripe(parity, [.. Enumerable.Range(0, data).Where(device => device == parity % data || random.Next(5) < 2)]))]));
            var failed = new XorFailureSet(matrix);
            var survivors = new long[Devices + 1];
            for (uint bits = 0; bits < 1 << Devices; bits++)
            {
                failed.Clear();
                bool survives = Enumerable.Range(0, Devices).All(device => (bits >> device & 1) == 0 || failed.TryAdd(device));
                survivors[BitOperations.PopCount(bits)] += survives ? 1 : 0;
            }

            long[] fatal = [.. survivors.Zip(Binomials.Row(Devices), (kept, all) => (long)all - kept)];
            Assert.Equal(survivors, IndependentSets<ulong>.Count(matrix.Columns<ulong>(), Devices));
            Assert.Equal(survivors[..5], IndependentSets<UInt128>.Count(matrix.Columns<UInt128>(), 4));
            Assert.Equal(Array.FindIndex(fatal, count => count > 0) - 1, Enumeration.ProvenTolerance(matrix));
            if (fatal[2] == 0)
            {
                long[] small = [.. SmallFatalSets.Count(matrix.Columns<ulong>())];
                Assert.Equal(fatal[..small.Length], small);
                withZeroFives += fatal[3] == 0 && fatal[5] > fatal[4] * (Devices - 4) ? 1 : 0;
            }
        }

        Assert.True(withZeroFives > 2);
    }

    [Theory]
    [InlineData("punctured:6")]
    [InlineData("tuned:5")]
    [InlineData("square:6")]
    [InlineData("sspiral:20,4")]
    public void Sums_of_triples_give_the_fatal_sets_of_six_that_a_visit_finds(string spec)
    {
        ulong[] columns = new CheckMatrix(LayoutSpec.Parse(spec).At(3).Equations).Columns<ulong>();

        Assert.Equal(
            IndependentSets<ulong>.Count(columns, maxSize: 6).Zip(Binomials.Row(columns.Length), (kept, all) => (long)all - kept),
            SmallFatalSets.Count(columns));
    }

    [Fact]
    public void A_farm_of_thousands_keeps_its_precision()
    {
        // The single-overlap paper's burst: 66 of 11,000 disks.
        RobustnessTable table = RobustnessTable.Of(LayoutSpec.Parse("raid:1100x8+2").At());

        Assert.Equal(0.02613, table.Rows[66].LossProbability, 5);
        Assert.Equal(1, table.Rows[^1].LossProbability);
    }
}
