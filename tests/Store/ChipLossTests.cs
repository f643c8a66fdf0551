namespace XorPod.Store.Tests;

public class ChipLossTests
{
    [Theory]
    [InlineData(3, 2)]
    [InlineData(3, 3)]
    [InlineData(4, 2)]
    [InlineData(4, 3)]
    public void EveryFailureSetUpToTheToleranceReadsBack(int d, int tolerance)
    {
        Rig rig = OneBand(new Build($"punctured:{d}", 128) { Tolerance = tolerance });
        int chips = rig.Enclosure.SocketCount;
        int blocks = rig.Status().UsedBlocks;
        foreach (int[] dead in Enumerable.Range(1, tolerance).SelectMany(size => FailureSets.Of(chips, size)))
        {
            Array.ForEach(dead, rig.Enclosure.Kill);
            Assert.True(Enumerable.Range(0, blocks).All(rig.TryRead), $"Lost with {string.Join(' ', dead)} dead.");
            rig.Revive(dead);
        }
    }

    [Theory]
    [InlineData(2, 6)]
    [InlineData(3, 9)]
    public void LargerSetsReadBackExactlyWhenTheLayoutSurvivesThem(int tolerance, int mostDead)
    {
        Rig rig = Rig.Formatted(new Build("punctured:3", 128) { Tolerance = tolerance }).Fill();
        var random = new Random(tolerance);
        int[] sockets = [.. Enumerable.Range(0, 21)];
        int fatal = 0;
        for (int trial = 0; trial < 400; trial++)
        {
            random.Shuffle(sockets);
            int[] dead = sockets[..random.Next(tolerance + 1, mostDead + 1)];
            Rig damaged = rig.Without(dead);
            bool isSurvivable = FailureSets.IsSurvivable(rig.Pod.Layout.At(tolerance), dead);
            List<int> named = [.. Enumerable.Range(0, rig.Pod.SizeBlocks).Where(damaged.Pod.IsLost)];

            Assert.Equal(Outcome.Done, damaged.MountOutcome);
            Assert.Equal(named, damaged.ReadAll());
            Assert.Equal(isSurvivable, named.Count == 0);
            Assert.Equal(isSurvivable ? PodState.Degraded : PodState.Lost, damaged.Status().State);
            Assert.Equal(named.Count, damaged.Status().LostBlocks);
            fatal += isSurvivable ? 0 : 1;
        }

        Assert.InRange(fatal, 50, 350);
    }

    [Fact]
    public void TheLargestSurvivableSetIsWrittenAroundAndRebuilt()
    {
        Rig rig = Rig.Formatted(new Build("punctured:3", 128)).Fill();
        int[] dead = FailureSets.Of(21, 9).First(set => FailureSets.IsSurvivable(rig.Pod.Layout.High, set));
        rig.Kill(dead).Churn(40).Restart().Verify().Replace(dead).Rebuild().Settle().Verify().Expect(PodState.Healthy);
        Assert.Equal(3, rig.Status().SafeFailures);
    }

    [Fact]
    public void SharedParitySurvivesEveryPairAnd343Of455Triples()
    {
        Rig rig = OneBand(new Build("shared:2x7", 1024) { LastPart = Build.Pcm }).SurvivesItsTolerance();
        int[][] triples = [.. FailureSets.Of(15, 3)];
        Assert.Equal((2, 455, 343), (rig.Status().Tolerance, triples.Length,
            triples.Count(dead => rig.Without(dead) is { MountOutcome: Outcome.Done } left && left.ReadAll().Count == 0)));
    }

    [Fact]
    public void LostBlocksWaitForTheirChipsUntilTheHostGivesThemUp()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2") { Tolerance = 2 }).Fill(60);
        int[] dead = FatalTriple(rig);
        List<int> lost = rig.Kill(dead).Settle().Expect(PodState.Lost).ReadAll();
        Assert.Equal(lost.Count, rig.Status().UnavailableBlocks);
        Assert.Equal(Outcome.TooFewChips, rig.TryWrite(lost[0]));
        rig.Revive(dead).Settle().Verify().Expect(PodState.Healthy);

        rig.Replace(dead);
        Assert.Equal(Outcome.DataLost, Rig.Patiently(() => rig.Pod.Rebuild(acceptLoss: false)));
        rig.Settle().Must(() => rig.Pod.Rebuild(acceptLoss: true), "Rebuild").Settle().Restart();
        Assert.Equal(lost, rig.ReadAll());
        Assert.Equal((lost.Count, 0), (rig.Status().LostBlocks, rig.Status().UnavailableBlocks));

        lost.ForEach(block => rig.Write(block));
        rig.Flush().Settle().Verify().Expect(PodState.Healthy).SurvivesItsTolerance();
    }

    [Fact]
    public void WritesWhileBlocksWaitLeaveRoomToGiveThemUp()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2", 512) { Tolerance = 2 }).Fill().Churn(200);
        rig.Replace(FatalTriple(rig));
        Assert.Equal(Outcome.DataLost, Rig.Patiently(() => rig.Pod.Rebuild(acceptLoss: false)));
        for (int boot = 0; boot < 6; boot++)
        {
            rig.Restart();
            Enumerable.Range(0, 40).ToList().ForEach(_ => rig.TryWrite(rig.Random.Below(rig.Pod.SizeBlocks)));
            rig.TryFlush();
        }

        rig.Must(() => rig.Pod.Rebuild(acceptLoss: true), "Rebuild").Settle().Fill().Verify().Expect(PodState.Healthy);
    }

    [Fact]
    public void AcceptingALossDoesNotCoverChipsThatLeaveLater()
    {
        Rig rig = Rig.Formatted(new Build("punctured:2") { Tolerance = 2 }).Fill(60);
        int[] dead = FatalTriple(rig);
        List<int> accepted = rig.Replace(dead).Must(() => rig.Pod.Rebuild(acceptLoss: true), "Rebuild").ReadAll();
        int[] away = [.. Enumerable.Range(0, 10).Except(dead).Take(2)];
        Assert.Equal(accepted, rig.Kill(away).Settle().Revive(away).Settle().ReadAll());
    }

    private static int[] FatalTriple(Rig rig) => FailureSets.Of(10, 3).First(set => !FailureSets.IsSurvivable(rig.Pod.Layout.Low, set));

    private static Rig OneBand(Build build)
    {
        Rig rig = Rig.Formatted(build);
        return rig.Write(0, rig.Pod.Layout.At(rig.Status().Tolerance).DataCells.Length).Flush();
    }
}
