using XorPod.Simulator;

namespace XorPod.Store.Tests.Histories;

/// <summary>
/// Histories that the first release left on ten chips. Block 0 was filled with A, and then with B while the first four chips were
/// away. In the image of a fork those four were then powered alone, and the release recorded the others as missing.
/// </summary>
public class FirstVersionTests
{
    private static readonly int[] Four = [0, 1, 2, 3];
    private static readonly int[] Six = [4, 5, 6, 7, 8, 9];

    [Theory]
    [InlineData(new int[0], false)]
    [InlineData(new[] { 4, 5, 6, 7, 8, 9 }, false)]
    [InlineData(new[] { 4, 5, 6, 7, 8, 9 }, true)]
    [InlineData(new[] { 0, 1, 2, 3 }, false)]
    [InlineData(new[] { 0, 1, 2, 3 }, true)]
    public void TheSideThatMissedTheOtherWinsWhicheverHasMigrated(int[] migratedAlone, bool returnsWithThePowerOn)
    {
        Rig rig = Open("v1-four-stale");
        int[] away = migratedAlone.Length == 0 ? [] : [.. Four.Concat(Six).Except(migratedAlone)];
        for (int boot = 0; boot < 12 && away.Length > 0; boot++)
        {
            rig.Kill(away).Restart().Scrub().Settle();
        }

        Array.ForEach(away, rig.Enclosure.Revive);
        _ = returnsWithThePowerOn ? rig.Wait(TimeSpan.FromSeconds(11)) : rig.Restart();
        Assert.Equal('B', FirstByte(rig.Settle().Restart().Expect(PodState.Healthy)));
    }

    // Socket 0 has B. Socket 1 is a copy from before that, which the release then scrubbed alone.
    [Fact]
    public void ACopyThatWasOnlyScrubbedDoesNotOverruleAWrite()
    {
        Rig rig = Open("v1-scrubbed-copy").Expect(PodState.Conflict);
        Assert.Equal('B', FirstByte(rig.Must(() => rig.Pod.Resolve(0), "Resolve")));
    }

    [Fact]
    public void AWriteToTheStaleSideAfterItsMigrationIsAFork()
    {
        Rig rig = Open("v1-four-stale").Kill(Six).Restart().Trim(1, 1).Flush();
        rig.Revive(Six).Expect(PodState.Conflict).Restart().Expect(PodState.Conflict);
    }

    [Theory]
    [InlineData(0, 'A')]
    [InlineData(9, 'B')]
    public void TwoSidesThatEachMissedTheOtherConflict(int kept, char expected)
    {
        Rig rig = Open("v1-four-powered-alone").Settle().Expect(PodState.Conflict);
        Assert.Equal(0, rig.Enclosure.Operations);
        Assert.Equal(expected, FirstByte(rig.Must(() => rig.Pod.Resolve(kept), "Resolve").Settle().Restart().Expect(PodState.Healthy)));
    }

    [Fact]
    public void AnArrayThatTheReleaseWedgedHealsWithNoHost()
    {
        Rig rig = Open("v1-wedged");
        Assert.NotEqual(PodState.Healthy, rig.Status().State);
        Healing.RequireByItself(rig);
        Assert.Equal('A', FirstByte(rig.Write(1, 40).Flush().Restart()));
    }

    [Fact]
    public void AFullArrayWhoseBadBlocksLeftTheReleaseNoRoomStillTrims()
    {
        Rig rig = Open("v1-no-room", Build.Nand);
        for (int socket = 0; socket < 6; socket++)
        {
            for (int block = 0; block < rig.Pod.Mounted.Tables.Extents.PerChip; block++)
            {
                if (rig.Pod.Mounted.Tables.Extents.IsRetired(Core.Store.Tables.Place.Of(socket, block)))
                {
                    rig.Enclosure.MakeBad(socket, block, marked: false);
                }
            }
        }

        StatusAudit.RequireWriteIfHealthy(rig);
        rig.Trim(1, 1000).Flush().Write(1).Flush().Restart();
        Assert.True(rig.TryRead(1));
    }

    private static Rig Open(string name, string part = Build.Nor)
    {
        SimulatedEnclosure enclosure = StoredImages.Load(name, part);
        return new Rig(enclosure, new VolumeModel(2048));
    }

    private static char FirstByte(Rig rig)
    {
        byte[] block = new byte[Pod.BlockBytes];
        Assert.Equal(Outcome.Done, rig.Pod.Read(0, block, 0));
        return (char)block[0];
    }
}
