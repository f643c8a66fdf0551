using XorPod.Core.Health;
using XorPod.Simulator.Faults;
using XorPod.Torture.Histories;

namespace XorPod.Store.Tests.Histories;

/// <summary>The rows of the design page's table for one array. The shelf checks every boot against its own record.</summary>
public class HistoryTests
{
    private static readonly int[] Four = [0, 1, 2, 3];
    private static readonly int[] Six = [4, 5, 6, 7, 8, 9];

    public static TheoryData<int> SmallArrays => [.. Enumerable.Range(0, EveryOrder.Catalogue.Count - 2)];

    public static TheoryData<int> Lives =>
        [.. Enumerable.Range(0, 2 * WanderingLife.Catalogue.Count), 423, 439, 629, 2084, 2137, 2955, 3434];

    [Theory]
    [MemberData(nameof(SmallArrays))]
    public void NoOrderOfTwoBootsUndoesAWrite(int index)
    {
        var orders = new EveryOrder(EveryOrder.Catalogue[index].Build, boots: 2);
        orders.Run();
        Assert.True(orders.Sequences > 50);
    }

    [Theory]
    [MemberData(nameof(Lives))]
    public void AWanderingLifeUndoesNoWrite(int seed) => Assert.Null(Record.Exception(new WanderingLife(seed).Run));

    [Fact]
    public void StaleChipsLoseHoweverLongEitherSideHasRun()
    {
        Shelf shelf = Ten();
        for (int boot = 0; boot < 80; boot++)
        {
            shelf.Boot(Six);
            shelf.Change([boot % 5]);
            shelf.Boot(Four);
            shelf.Scrub();
            shelf.Boot(Four);
            shelf.Idle();
        }

        shelf.Boot(shelf.Fitted);
        shelf.Idle();
        shelf.RequireNothingDestroyed();
        Assert.Equal((PodState.Healthy, false), (shelf.Pod.Status().State, shelf.Pod.Status().MayBeStale));
    }

    [Fact]
    public void AChipThatJoinedALosingBranchIsMissedOnceItLeaves()
    {
        var shelf = new Shelf(new Build("mirror:1", 128) { EmptySockets = 1 }, seed: 1);
        shelf.Boot([0]);
        shelf.Rebuild();
        shelf.Boot([1]);
        shelf.Change([0]);
        shelf.Boot([0, 1, 2]);
        shelf.Idle();
        Assert.False(shelf.Pod.Status().MayBeStale);

        shelf.Boot([0, 1]);
        Assert.True(shelf.Pod.Status().MayBeStale);

        shelf.Boot([0, 1, 2]);
        shelf.Rig.Must(() => shelf.Pod.AddSpare(2, overwrite: false), "AddSpare");
        Assert.False(shelf.Pod.Status().MayBeStale);
    }

    [Fact]
    public void WritesDoNotCountOnTheSpareSpaceOfChipsThatAreSetAside()
    {
        Rig start = Rig.Formatted(new Build("sspiral:3,2") { Placement = "rotate", Members = 9, SpareSpace = 2 });
        foreach (int kept in Enumerable.Range(0, 1 << 9).Where(set => int.PopCount(set) == 3))
        {
            // Chips that are set aside count as present, and only so can this few members be mounted.
            Rig rig = start.Fork(kept);
            Array.ForEach(rig.Pod.Enclosure.Bank.Sockets, socket => socket.IsSetAside = (kept & (1 << socket.Number)) == 0);
            rig.Pod.Enclosure.Bank.Generation++;

            Assert.Equal(rig.Pod.Status().Obstacle, rig.TryWrite(0) is not Outcome.Done and var refusal ? refusal : rig.TryFlush());
        }
    }

    [Fact]
    public void ASideThatHasGoneSinceItWasShownIsNotSaidToBeKept()
    {
        Shelf shelf = Ten();
        shelf.Boot(Six);
        shelf.Change([.. Enumerable.Range(0, shelf.Blocks)]);
        shelf.Boot([.. Four, 4]);
        Assert.Equal(Outcome.NewestIncomplete, shelf.Pod.Status().Obstacle);

        Array.ForEach(Six, shelf.Enclosure.Revive);

        shelf.Rig.Refuses(Outcome.Invalid, () => shelf.Pod.Resolve(0));
    }

    [Fact]
    public void AForkChangesNoByteUntilItIsResolved()
    {
        Shelf shelf = Forked();
        PodSide[] sides = [.. shelf.Pod.Sides().OrderBy(side => side.Sockets[0])];
        Assert.Equal([Four, Six], sides.Select(side => side.Sockets));
        Assert.Equal([(1, true, false), (3, true, false)], sides.Select(side => (side.ChangedBlocks, side.IsWhole, side.IsServed)));
        Assert.All(sides, side => Assert.True(side.LastWriteSeconds > 0));
        shelf.Rig.Refuses(Outcome.Conflict, () => shelf.Rig.Wait(TimeSpan.FromDays(40)).Settle().Pod.Rebuild(acceptLoss: true));
        shelf.Rig.Refuses(Outcome.ArrayExists, () => shelf.Pod.Format(new Build("tuned:2").Plan()));
        shelf.RequireNothingDestroyed();

        shelf.Resolve(0);
        shelf.Idle();
        Assert.Single(shelf.Rig.Expect(PodState.Healthy).Events(EventKind.Resolved));
    }

    [Fact]
    public void ChipsOfAnOverruledSideThatReturnLaterAreMerelyStale()
    {
        Shelf shelf = Forked();
        shelf.Boot([.. Four, 4]);
        shelf.Resolve(0);
        for (int boot = 0; boot < 60; boot++)
        {
            shelf.Boot(Four);
            shelf.Change([0]);
        }

        shelf.Boot(shelf.Fitted);
        shelf.Idle();
        Assert.Empty(shelf.Rig.Expect(PodState.Healthy).Pod.Sides());
    }

    [Fact]
    public void ResolvingSurvivesACutAtEveryStep()
    {
        Shelf shelf = Forked();
        byte[] kept = new byte[Pod.BlockBytes], read = new byte[Pod.BlockBytes];
        Assert.Equal(Outcome.Done, shelf.Pod.ReadSide(0, 0, kept, 0));
        HashSet<Outcome> outcomes = [];
        shelf.Enclosure.OperationStarted = _ =>
        {
            Rig cut = shelf.Rig.Fork(shelf.Enclosure.Operations);
            outcomes.Add(cut.MountOutcome);
            cut.Must(() => cut.Pod.Resolve(0), "Resolve").Settle().Restart().Expect(PodState.Healthy);
            Assert.Equal(Outcome.Done, cut.Pod.Read(0, read, 0));
            Assert.Equal(kept, read);
        };
        shelf.Rig.Must(() => shelf.Pod.Resolve(0), "Resolve").Step(12);
        Assert.Equal([Outcome.Done, Outcome.Conflict], outcomes.Order());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APowerCutAloneNeverMakesAConflict(bool otherIsPoweredAlone)
    {
        Rig rig = Rig.Formatted(new Build("mirror:1", 128)).Fill(50).Restart();
        int cuts = 0;
        rig.Enclosure.OperationStarted = _ =>
        {
            for (int away = 0; away < 8; away++, cuts++)
            {
                Rig cut = rig.Fork(cuts, fork => fork.Kill(1 - (away % 2)));
                if (otherIsPoweredAlone)
                {
                    Assert.Equal(Outcome.Done, cut.Pod.Flush());
                }

                cut.Enclosure.Revive(1 - (away % 2));
                cut.Enclosure.Kill(away % 2);
                cut.Restart().Verify().Write(1).Flush().Enclosure.Revive(away % 2);
                Assert.Empty(cut.Restart().Verify().Pod.Sides());
            }
        };
        Enumerable.Range(0, 40).ToList().ForEach(block => rig.Trim(block % 4, 1).Flush());
        Assert.True(cuts > 500);
    }

    [Fact]
    public void ANewestHistoryThatIsNotWholeIsReadAndNotWritten()
    {
        Shelf shelf = Ten();
        shelf.Boot(Six);
        shelf.Change([0, 1, 2, 3]);
        shelf.Boot([.. Four, 4]);
        shelf.Idle();
        Assert.Equal([5, 6, 7, 8, 9], shelf.Pod.Sides().Single(side => side.IsServed).MissingSockets);
        shelf.Rig.Refuses(Outcome.NewestIncomplete, () => shelf.Pod.Trim(0, 1));

        Shelf fallenBack = shelf.Fork(1);
        fallenBack.Boot([.. Four, 4]);
        fallenBack.Resolve(0);
        fallenBack.Change([0]);
        fallenBack.Boot(shelf.Fitted);
        fallenBack.RequireNothingDestroyed();

        shelf.Replug(shelf.Fitted);
        shelf.RequireNothingDestroyed();
    }

    [Fact]
    public void ANewerHistoryThatArrivesFailsTheUnflushedWrites()
    {
        Shelf shelf = Ten();
        shelf.Boot(Six);
        shelf.Change([0]);
        shelf.Boot(Four);
        Assert.Equal(Outcome.Done, Rig.Patiently(() => shelf.Pod.Write(1, new byte[Pod.BlockBytes], 0)));
        Array.ForEach(Six, shelf.Enclosure.Revive);
        Assert.Equal(Outcome.HistoryChanged, shelf.Rig.Wait(TimeSpan.FromSeconds(3)).Pod.Flush());
        shelf.Replug(shelf.Fitted);
        Assert.Empty(shelf.Pod.Sides());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(9)]
    public void ATwinsChipIsSetAsideAndCostsNoWrite(int socket)
    {
        Rig rig = Rig.Formatted(new Build("tuned:2")).Fill(50);
        Rig twin = rig.Fork(7);
        Enumerable.Range(0, 5).ToList().ForEach(block => twin.Restart().Write(block, 4).Flush());
        rig.Write(0).Flush().Write(1).Enclosure.Insert(socket, twin.Enclosure.CopyOf(socket));
        byte[] before = rig.Enclosure.Dump(socket);

        rig.Wait(TimeSpan.FromSeconds(3)).Flush().Churn(60).Settle().Restart().Verify().Expect(PodState.Degraded);
        Assert.Equal(Outcome.NoSpare, Rig.Patiently(() => rig.Pod.Rebuild(acceptLoss: false)));
        Assert.Equal(SocketState.SetAside, rig.StateOf(socket));
        Assert.Equal(before, rig.Enclosure.Dump(socket));
        rig.Must(() => rig.Pod.Resolve(5), "Resolve").Settle().Verify().Expect(PodState.Healthy);
    }

    [Fact]
    public void TheLatestPolicyAndTheHighestWearCarryOver()
    {
        Shelf shelf = Ten();
        shelf.Boot(Six);
        shelf.Change([0]);
        shelf.Boot(Four);
        shelf.Rig.SetPolicy(new Policy { WearPercent = 33 });
        Assert.Equal(Outcome.Done, shelf.Pod.Mounted.AddErases([500]));
        int wear = shelf.Pod.Socket(0).MaxEraseCount;

        Rig rig = shelf.Rig.Fork(1, fork => Array.ForEach(Six, fork.Revive)).Settle().Restart();
        Assert.Equal(33, rig.Pod.Policy.WearPercent);
        Assert.InRange(rig.Pod.Socket(0).MaxEraseCount, wear, wear + 5);
    }

    [Fact]
    public void StatusWarnsOfAbsentOrReplacedChipsThatCouldStandAloneUntilTheyAreCleared()
    {
        Rig rig = Rig.Formatted(new Build("tuned:2")).Fill(50);
        Assert.False(rig.Kill(0, 1, 2).Status().MayBeStale);
        Assert.True(rig.Kill(3).Status().MayBeStale);
        Assert.True(rig.Replace(Four).Rebuild().Settle().Restart().Expect(PodState.Healthy).Status().MayBeStale);
        Assert.False(rig.Must(rig.Pod.Clear, "Clear").Restart().Status().MayBeStale);
    }

    [Theory]
    [InlineData(0.03)]
    [InlineData(0.3)]
    [InlineData(0.9)]
    public void AReadGlitchAtMountNeverPassesAnOlderCommitForTheNewest(double rate)
    {
        Rig rig = Rig.Formatted(new Build("mirror:1", 128)).Write(0).Flush().Restart().Write(0).Flush().Kill(1);
        int mounts = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            Rig glitching = rig.Fork(seed, fork => fork[0].Faults = new ChipFaults { ReadGlitchRate = rate });
            glitching.Enclosure[0].Faults = ChipFaults.None;
            mounts += glitching.MountOutcome == Outcome.Done && glitching.TryRead(0) ? 1 : 0;
        }

        Assert.True(mounts > 250 || rate > 0.1);
    }

    [Fact]
    public void RotInTheMiddleOfTheOnlyCopyOfTheJournalIsNotTakenForItsEnd()
    {
        Rig rig = Rig.Formatted(new Build("mirror:1", 128)).Write(0).Flush();
        Core.Store.Journaling.Segment head = rig.Pod.Mounted.Journal.Segments.MaxBy(segment => segment.Number);
        int copy = head.Copies.Single(place => rig.Pod.Mounted.Roster.SocketAt(place).Number == 0);
        int address = Core.Store.Tables.Place.AddressOn(rig.Pod.Mounted.Roster.SocketAt(copy), copy) + head.End;
        rig.Trim(1, 1).Flush().Trim(0, 1).Flush().Enclosure.FlipBits(0, address + 13, 1);

        rig.Restart().Verify();
        Assert.NotEqual(Outcome.Done, rig.Without(1).MountOutcome);
    }

    private static Shelf Ten() => new(new Build("tuned:2", 128), seed: 1);

    private static Shelf Forked()
    {
        Shelf shelf = Ten();
        shelf.Boot(Four);
        shelf.Change([0]);
        shelf.Boot(Six);
        shelf.Change([0, 1, 2]);
        shelf.Boot(shelf.Fitted);
        shelf.Rig.Expect(PodState.Conflict);
        return shelf;
    }
}
