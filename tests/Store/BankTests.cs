using XorPod.Core.Layouts;

namespace XorPod.Store.Tests;

public class BankTests
{
    private const int BankSize = 6;

    private static readonly Build FourBanks = new("tuned:3", 128) { Spares = 3, BankSize = BankSize };

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AnyBankMayDieAndAtToleranceThreeAFurtherChipWithIt(int tolerance)
    {
        Rig rig = Rig.Formatted(FourBanks with { Tolerance = tolerance }).Fill(60).Restart();

        Assert.Equal(BankSize, rig.Status().BankSize);
        foreach (int[] bank in Enumerable.Range(0, 24).Chunk(BankSize))
        {
            rig.Without(bank).Verify();
            foreach (int further in Enumerable.Range(0, tolerance == 3 ? 24 : 0).Except(bank))
            {
                rig.Without([.. bank, further]).Verify();
            }
        }
    }

    [Fact]
    public void WhicheverMemberDiesOrIsEvictedASpareThatKeepsTheBanksTakesOver()
    {
        Rig rig = Rig.Formatted(FourBanks).Fill(20);
        foreach (int socket in FourBanks.Plan().Members)
        {
            AssertBanksHold(rig.Without(socket).Settle().Verify());

            Rig evicting = rig.Fork(1);
            AssertBanksHold(evicting.Must(() => evicting.Pod.Evict(socket), "Evict").Settle());
        }
    }

    [Fact]
    public void ARebuildPicksTheBlankChipThatKeepsTheBanks()
    {
        FormatPlan plan = FourBanks.Plan();
        plan.Spares = [];
        var rig = new Rig(FourBanks.NewEnclosure(24, seed: 1), Rig.Formatted(FourBanks).Model);
        rig.Format(plan);
        rig.Fill(20);

        Assert.All(plan.Members, socket => AssertBanksHold(rig.Without(socket).Rebuild().Settle().Verify()));
    }

    [Fact]
    public void TheBankSizeIsRefusedBeyondItsRangeOrWithAPlacement()
    {
        var placed = new Build("sspiral:3,2") { Placement = "rotate", Members = 9 };
        foreach ((Build build, int bankSize) in new[] { (FourBanks, -1), (FourBanks, 257), (placed, 3) })
        {
            Rig rig = Rig.Formatted(build);
            FormatPlan plan = build.Plan();
            (plan.BankSize, plan.Overwrite) = (bankSize, true);

            rig.Refuses(Outcome.Invalid, () => rig.Pod.Format(plan));
        }
    }

    private static void AssertBanksHold(Rig rig)
    {
        LayoutForms layout = rig.Pod.Layout;
        rig.Expect(PodState.Healthy);
        foreach (int[] bank in Enumerable.Range(0, 24).Chunk(BankSize))
        {
            bool[] lost = [.. Enumerable.Range(0, 21).Select(device => bank.Any(socket => rig.Pod.Socket(socket).Member == device))];
            Assert.True(new RecoveryPlanner(layout.Low).Survives(lost) && new RecoveryPlanner(layout.High).SurvivesOneMore(lost));
        }
    }
}
