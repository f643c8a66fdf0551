namespace XorPod.Store.Tests.Histories;

public class SeveralArraysTests
{
    private static readonly Build Pair = new("mirror:1", 128) { EmptySockets = 8 };

    private readonly Rig _rig = Rig.Formatted(Pair).Fill(50);
    private readonly Rig _otherPair = Rig.Formatted(Pair, seed: 2).Fill(50);

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void MoreChipsOfAnArrayThatIsNotWholeDecideNothing(int percent)
    {
        Add(Rig.Formatted(new Build("punctured:3", 128), seed: 3).Fill(percent), 0, 1, 2, 3, 4);
        _rig.Restart().Verify().Expect(PodState.Healthy).Kill(1).Restart().Verify();
        Assert.Equal(SocketState.Foreign, _rig.StateOf(2));
    }

    [Fact]
    public void OfTwoWholeArraysTheOneWithAllItsMembersWinsAndGoesOnWinning()
    {
        Add(_otherPair, 0);
        _rig.Restart().Verify().Settle().Kill(1).Restart().Verify().Expect(PodState.Degraded);
    }

    [Fact]
    public void AWholeArrayThatLosesIsShownAndCanBeChosen()
    {
        Add(_otherPair, 0, 1);
        Assert.Equal([true, false], _rig.Kill(1).Restart().Pod.Sides().Select(side => side.IsServed).OrderDescending());

        _rig.Must(() => _rig.Pod.Resolve(0), "Resolve").Settle().Restart().Verify().Expect(PodState.Degraded);
        Assert.Empty(_rig.Pod.Sides());
    }

    [Fact]
    public void FormattingAnArraysSparesDoesNotOutrankIt()
    {
        Rig rig = Rig.Formatted(Pair with { Spares = 2 }, seed: 5).Fill(50).Kill(0, 1).Restart();
        rig.Must(() => rig.Pod.Format(new FormatPlan(Pair.Plan().Layout, [2, 3])), "Format");
        rig.Revive(0, 1).Restart().Expect(PodState.Conflict);
    }

    [Fact]
    public void AnArrayThatHasSetAnothersChipsAsideKeepsItsPlace()
    {
        Add(_otherPair, 0, 1);
        _rig.Wait(TimeSpan.FromSeconds(11)).Settle().Verify().Restart().Verify().Expect(PodState.Healthy);
    }

    [Fact]
    public void TwoEqualArraysConflictAndResolvingErasesNeither()
    {
        Add(_otherPair, 0, 1);
        byte[] first = _rig.Enclosure.Dump(0);
        Assert.Equal([[0, 1], [2, 3]], _rig.Restart().Expect(PodState.Conflict).Pod.Sides().Select(side => side.Sockets));

        _rig.Must(() => _rig.Pod.Resolve(3), "Resolve").Settle().Restart().Settle();
        Assert.Equal(_otherPair.Status().ArrayId, _rig.Expect(PodState.Healthy).Status().ArrayId);
        Assert.Equal(first, _rig.Enclosure.Dump(0));
        _rig.Without(2, 3).Verify();
    }

    [Fact]
    public void AWholeArrayThatArrivesTakesOverFromAFragment()
    {
        Rig fragment = Rig.Formatted(new Build("sspiral:3,2", 128), seed: 3).Fill(50);
        Add(fragment, 0, 1);
        Assert.Equal(fragment.Status().ArrayId, _rig.Kill(0, 1).Restart().Status().ArrayId);
        _rig.Revive(0, 1).Expect(PodState.Healthy).Verify();
    }

    [Fact]
    public void AChipOfTheArrayThatAFormatReplacedDoesNotBringThatBack()
    {
        Simulator.Chips.ChipModel old = _rig.Enclosure.Replace(1);
        FormatPlan plan = Pair.Plan();
        plan.Overwrite = true;
        _rig.Format(plan);
        _rig.Fill(30).Enclosure.Insert(1, old);
        _rig.Restart().Verify().Expect(PodState.Degraded);
    }

    private void Add(Rig other, params int[] chips)
    {
        foreach ((int index, int chip) in chips.Index())
        {
            _rig.Enclosure.Insert(2 + index, other.Enclosure.CopyOf(chip));
        }
    }
}
