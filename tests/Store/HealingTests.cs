using XorPod.Core.Health;
using XorPod.Simulator.Faults;

namespace XorPod.Store.Tests;

public class HealingTests
{
    private static readonly Build Ten = new("punctured:2") { EmptySockets = 1 };

    public static TheoryData<int> Lives => [.. Enumerable.Range(0, AilingLife.Catalogue.Count), 97];

    [Theory]
    [MemberData(nameof(Lives))]
    public void AnAilingArrayTellsTheTruthAndHeals(int seed) => Assert.Null(Record.Exception(new AilingLife(seed).Run));

    [Fact]
    public void ChipsKeepTheirNamesThroughASpellOfFailedPrograms()
    {
        Rig rig = Rig.Formatted(Ten, seed: 1).Fill(100);
        for (int boot = 0; boot < 12; boot++)
        {
            rig.Enclosure.Chips.Take(5).ToList().ForEach(chip => chip.Faults = new ChipFaults { ProgramFailureRate = 1 });
            for (int block = 0; block < 30; block++)
            {
                rig.TryWrite(block);
            }

            rig.TryFlush();
            rig.Step(200).Restart();
        }

        rig.Enclosure.Chips.ToList().ForEach(chip => chip.Faults = ChipFaults.None);
        Healing.RequireByItself(rig);
        rig.Verify();
    }

    [Fact]
    public void ARebuildPassesOverABlankChipThatFails()
    {
        Rig rig = Rig.Formatted(Ten with { EmptySockets = 2 }, seed: 1).Fill(30).Kill(3);
        rig.Enclosure.Replace(10, rig.Enclosure[0].Part);
        rig.Enclosure.Replace(11, rig.Enclosure[0].Part);
        rig.Enclosure[10].Faults = new ChipFaults { ProgramFailureRate = 1 };
        rig.Restart().Must(() => rig.Pod.Rebuild(acceptLoss: false), "Rebuild").Settle().Expect(PodState.Healthy).Verify();
    }

    [Theory]
    [InlineData("scrub")]
    [InlineData("rebuild")]
    [InlineData("wait")]
    public void AChipThatWasLeftOutForDaysComesBackPromptly(string how)
    {
        Rig rig = LeaveOutForDays(Rig.Formatted(Ten).Fill(50), socket: 2);
        rig.Enclosure[2].Faults = ChipFaults.None;
        _ = how switch { "scrub" => rig.Scrub(), "rebuild" => rig.Rebuild(), _ => rig.Wait(TimeSpan.FromHours(1)) };
        rig.Settle().Expect(PodState.Healthy).SurvivesItsTolerance();
    }

    [Fact]
    public void EachNewSpellStartsTheTrialsAfresh()
    {
        Rig rig = LeaveOutForDays(Rig.Formatted(Ten).Fill(50), socket: 2);
        rig.Enclosure[5].Faults = new ChipFaults { WriteProtected = true };
        Assert.Equal(SocketState.Failing, rig.Churn(100).Settle().StateOf(5));
        rig.Enclosure[5].Faults = ChipFaults.None;
        Assert.Equal(SocketState.Online, rig.Wait(TimeSpan.FromMinutes(2)).Settle().StateOf(5));
    }

    [Fact]
    public void ChipsThatWereLeftOutReturnWhenTheArrayCannotWriteWithoutThem()
    {
        Rig rig = LeaveOutForDays(Rig.Formatted(new Build("raid:1x2+1")).Fill(50), socket: 2);
        rig.Enclosure[2].Faults = ChipFaults.None;
        Assert.Equal(Outcome.WriteFailed, rig.Kill(0).Status().Obstacle);
        Assert.Equal(Outcome.Done, rig.Wait(TimeSpan.FromHours(1)).Settle().Status().Obstacle);
    }

    [Fact]
    public void AnExtentThatKeepsFailingStaysOutAndAMakersMarkIsNeverErased()
    {
        Build build = new("sspiral:3,2", 3072) { Parts = [Build.Nand] };
        var rig = new Rig(build.NewEnclosure(6, seed: 1), new VolumeModel(0));
        rig.Enclosure.MarkFactoryBad(1, 9);
        rig.Enclosure.MakeBad(2, 9, marked: false);
        rig.Restart().Format(build.Plan());
        rig.Fill().Churn(2500).Settle().Scrub().Settle().Wait(TimeSpan.FromDays(1)).Settle().Expect(PodState.Healthy);
        Assert.Equal([0, 1, 1, 0, 0, 0], Enumerable.Range(0, 6).Select(socket => rig.Pod.Socket(socket).BadExtents));
        Assert.Empty(rig.Events(EventKind.ExtentsRestored));
    }

    [Fact]
    public void LostBlocksStayKnownAcrossRestartsUntilTheyAreRewritten()
    {
        Rig rig = Rig.Formatted(new Build("sspiral:3,2", 512)).Fill().Kill(0);
        Enumerable.Range(1, 5).ToList().ForEach(socket => rig.Enclosure.Rot(socket, bits: 30));
        int found = rig.Scrub().Settle().Status().LostBlocks;
        PodStatus status = rig.Restart().Status();
        List<int> lost = rig.ReadAll();
        Assert.NotEmpty(lost);
        Assert.Equal((lost.Count, lost.Count, PodState.Lost, 0), (found, status.LostBlocks, status.State, status.SafeFailures));

        lost.ForEach(block => rig.Trim(block, 1));
        Assert.Equal(0, rig.Flush().Restart().Status().LostBlocks);
    }

    [Fact]
    public void ADeadChipStaysListedUntilItIsCleared()
    {
        Rig rig = Rig.Formatted(Ten with { Spares = 2 }).Fill(50);
        PodStatus status = rig.Kill(3).Settle().Kill(4).Revive(4).Settle().Restart().Expect(PodState.Healthy).Status();
        Assert.Equal((1, 1), (status.Spares, status.TotalChipFailures));
        Assert.Equal((3, false), (Assert.Single(status.RetiredChips).Socket, status.RetiredChips[0].WasEvicted));

        status = rig.Revive(3).Settle().Must(rig.Pod.Clear, "Clear").Restart().Status();
        Assert.Equal((0, 1), (status.RetiredChips.Length, status.TotalChipFailures));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AChipIsFreeOnceItsEvictionHasEnded(bool toSpareSpace)
    {
        Build build = toSpareSpace ? new("sspiral:3,2") { Placement = "rotate", Members = 9, SpareSpace = 2 } : Ten with { Spares = 1 };
        Rig rig = Rig.Formatted(build).Fill(50);
        Assert.Equal(SocketState.Stale, rig.Must(() => rig.Pod.Evict(4), "Evict").Settle().Restart().StateOf(4));
        rig.Must(() => rig.Pod.AddSpare(4, overwrite: true), "AddSpare").Settle().Restart().Verify().Expect(PodState.Healthy);
        Assert.Equal(toSpareSpace ? SocketState.Online : SocketState.Spare, rig.StateOf(4));
    }

    [Fact]
    public void TheClockNeitherStopsNorWraps()
    {
        Rig rig = Rig.Formatted(Ten).Fill(20);
        for (int step = 1; step <= 5; step++)
        {
            PodStatus status = rig.Wait(TimeSpan.FromDays(50 * 365)).Settle().Wait(TimeSpan.FromMinutes(10)).Settle().Restart().Status();
            for (int rest = 0; rest < 100 && rig.Status().ScrubWork > 0; rest++)
            {
                rig.Wait(TimeSpan.FromSeconds(10)).Settle();
            }

            PodEvent scrub = rig.Events(EventKind.ScrubFinished)[^1];
            Assert.Equal(50.0 * 365 * step, status.LongPowerOnSeconds / 86_400.0, tolerance: 1);
            Assert.InRange(scrub.LongSeconds, status.LongPowerOnSeconds - 3600, status.LongPowerOnSeconds + 3600);
            Assert.Equal(scrub.LongSeconds, rig.Status().LongLastScrubSeconds);
        }

        Assert.Equal(int.MaxValue, rig.Status().PowerOnSeconds);
    }

    private static Rig LeaveOutForDays(Rig rig, int socket)
    {
        rig.Enclosure[socket].Faults = new ChipFaults { WriteProtected = true };
        rig.Churn(100).Settle();
        for (int hour = 0; hour < 100; hour++)
        {
            rig.Wait(TimeSpan.FromHours(1)).Settle();
        }

        Assert.Equal(SocketState.Failing, rig.StateOf(socket));
        return rig;
    }
}
