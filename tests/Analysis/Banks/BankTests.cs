using XorPod.Analysis.Banks;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Planning;
using XorPod.Analysis.Survival;

namespace XorPod.Analysis.Tests.Banks;

public sealed class BankTests
{
    [Theory]
    [InlineData("tuned:3", 6, 21)]
    [InlineData("tuned:3", 6, 24)]
    [InlineData("punctured:3", 6, 21)]
    [InlineData("punctured:3", 6, 24)]
    [InlineData("flat:24", 6, 24)]
    [InlineData("flat:32", 8, 32)]
    [InlineData("dense:24", 3, 24)]
    [InlineData("mirror:4", 4, 8)]
    [InlineData("shared:3x4", 3, 13)]
    [InlineData("tuned:11", 16, 256)]
    public void With_the_assignment_any_bank_may_die_and_from_tolerance_3_a_further_chip(string name, int bankSize, int chips)
    {
        LayoutSpec spec = LayoutSpec.Parse(name);

        int[] sockets = BankAssignment.Find(spec, bankSize, Sockets(chips, bankSize));

        Assert.NotNull(sockets);
        Assert.Distinct(sockets);
        Assert.All(sockets, socket => Assert.InRange(socket, 0, chips - 1));
        Assert.True(Holds(spec, bankSize, sockets));
    }

    [Theory]
    [InlineData("tuned:3", 8, 21, "can take 6 of its devices at most")]
    [InlineData("dense:24", 6, 24, "can take 5 of its devices at most")]
    [InlineData("dense:20", 5, 20, "was found")]
    [InlineData("tuned:11", 32, 256, "can take 22 of its devices at most")]
    public void A_layout_without_an_assignment_is_refused_for_one_that_has_one(string name, int bankSize, int chips, string cause)
    {
        LayoutSpec spec = LayoutSpec.Parse(name);
        int[] sockets = Sockets(chips, bankSize);

        string refusal = BankedLayout.Refusal(spec, tolerance: 3, bankSize, sockets);

        Assert.Null(BankAssignment.Find(spec, bankSize, sockets));
        Assert.Contains(cause, refusal);
        LayoutSpec named = LayoutSpec.Parse(refusal.Split("--layout ")[1].Split(' ')[0].TrimEnd('.'));
        Assert.True(Holds(named, bankSize, BankAssignment.Find(named, bankSize, sockets)));
    }

    [Theory]
    [InlineData("tuned:3")]
    [InlineData("punctured:3")]
    public void On_four_banks_of_six_every_device_has_a_spare_that_keeps_the_assignment(string name)
    {
        LayoutSpec spec = LayoutSpec.Parse(name);

        int[] sockets = BankAssignment.Find(spec, 6, Sockets(24, 6));

        IEnumerable<int> spares = Enumerable.Range(0, 24).Except(sockets);
        Assert.All(sockets, socket => Assert.Contains(spares, spare => Holds(spec, 6, Swapped(sockets, (socket, spare)))));
    }

    [Fact]
    public void One_bank_suits_no_layout() =>
        Assert.Contains("more banks", BankedLayout.Refusal(LayoutSpec.Parse("tuned:3"), 3, bankSize: 24, Sockets(24, 24)));

    [Fact]
    public void The_swaps_of_a_repair_restore_any_shuffle_and_one_swap_is_undone_by_one()
    {
        LayoutSpec spec = LayoutSpec.Parse("tuned:3");
        int[] all = [.. Enumerable.Range(0, 24)];
        int[] assigned = BankAssignment.Find(spec, 6, Sockets(24, 6));
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int mixed = trial % 2 == 0 ? 1 : 20;
            int[] sockets = assigned;
            for (int swap = 0; swap < mixed; swap++)
            {
                sockets = Swapped(sockets, (random.Next(24), random.Next(24)));
            }

            List<(int, int)> swaps = BankAssignment.Repair(spec, 6, sockets, all);

            Assert.Equal(Holds(spec, 6, sockets), swaps.Count == 0);
            Assert.InRange(swaps.Count, 0, mixed);
            Assert.True(Holds(spec, 6, swaps.Aggregate(sockets, Swapped)));
        }
    }

    [Fact]
    public void Failures_of_banks_are_counted_set_by_set()
    {
        // Two banks of three hold the pairs as 0 0 1 and 1 2 2, or each holds one half of every pair.
        LayoutModel mirror = LayoutSpec.Parse("mirror:3").At();
        int[] apart = BankAssignment.Find(LayoutSpec.Parse("mirror:3"), 3, Sockets(6, 3));

        Assert.Equal([(2L, 2L), (6, 6), (6, 6), (1, 1)], Counts(new BankFailures(mirror, 3, [0, 1, 2, 3, 4, 5])));
        Assert.Equal([(0L, 2L), (6, 6), (6, 6), (1, 1)], Counts(new BankFailures(mirror, 3, apart)));

        static IEnumerable<(long, long)> Counts(BankFailures failures) => failures.Rows.Select(row => (row.FatalSets, row.AllSets));
    }

    [Fact]
    public void The_chain_with_banks_agrees_with_what_can_be_worked_out_by_hand()
    {
        const double Never = 1e17, Mission = 43_830;
        LayoutSpec spec = LayoutSpec.Parse("tuned:3");
        var assigned = new BankFailures(spec.At(3), 6, BankAssignment.Find(spec, 6, Sockets(24, 6)));

        // Without bank failures it is the usual chain. Without chip failures, it takes a second bank during a repair.
        ReferenceValues.AssertClose(
            SurvivalCalculator.Compute(spec.At(3), 1e5, 24, Mission).LossProbability,
            assigned.LossProbability(1e5, Never, 24, Mission),
            1e-3);
        ReferenceValues.AssertClose(Mission * (4 / 1e6) * (3 * 24 / 1e6), assigned.LossProbability(Never, 1e6, 24, Mission), 1e-2);
    }

    private static int[] Sockets(int chips, int bankSize) => BankAssignment.InTurn(Enumerable.Range(0, chips), bankSize);

    private static int[] Swapped(int[] sockets, (int One, int Other) swap) =>
        [.. sockets.Select(socket => socket == swap.One || socket == swap.Other ? swap.One + swap.Other - socket : socket)];

    private static bool Holds(LayoutSpec spec, int bankSize, int[] sockets)
    {
        int[] devices = [.. Enumerable.Range(0, sockets.Length)];
        return devices.GroupBy(device => sockets[device] / bankSize).All(bank => spec.Models.All(form =>
            !form.LosesData([.. bank])
                && (form.Tolerance < 3 || devices.Except(bank).All(further => !form.LosesData([.. bank, further])))));
    }
}
