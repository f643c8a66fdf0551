using XorPod.Core.Health;
using XorPod.Core.Store;
using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Tables;

namespace XorPod.Store.Tests;

public class GateTests
{
    private readonly Rig _rig = Rig.Formatted(new Build("punctured:2") { Tolerance = 2 }).Fill(40).Restart();

    private Gate Gate => _rig.Pod.Mounted.Gate;

    [Fact]
    public void TheGateSettlesFirstAndIsClosedBetweenCalls()
    {
        Assert.Equal(GateState.Unsettled, _rig.Verify().Pod.Mounted.Gate.State);
        _rig.Write(0);
        Assert.Equal(GateState.Closed, Gate.State);
    }

    [Fact]
    public void OnlyWritesAndTrimsAreHostChanges()
    {
        List<bool> carried = [];
        _rig.Enclosure.OperationStarted = _ => carried.Add(Gate.State == GateState.Committing && Gate.HostBlocks > 0);
        bool Carries(Action<Rig> work)
        {
            carried.Clear();
            work(_rig);
            Assert.NotEmpty(carried);
            return carried.Contains(true);
        }

        Assert.False(Carries(rig => rig.Flush().Scrub().Settle().SetTolerance(3).Settle().Replace(1).Rebuild().Settle()));
        Assert.False(Carries(rig => rig.Write(0).SetPolicy(new Policy())), "The write is still in memory.");
        Assert.True(Carries(rig => rig.Flush()));
        Assert.False(Carries(rig => rig.Scrub().Settle()));
        Assert.True(Carries(rig => rig.Trim(0, 1).Flush()));
    }

    [Fact]
    public void ACommitOutOfTurnBreaksARule() =>
        Assert.Equal((int)Rule.GateKeepsItsOrder, Assert.Throws<BrokenInvariantException>(() => Gate.Commit()).CrashCode);

    [Fact]
    public void ABrokenRuleIsLoggedAndItsTablesAreNeverStored()
    {
        ArrayTables tables = _rig.Write(0).Pod.Mounted.Tables;
        Assert.Equal(Outcome.Done, Gate.Begin(Intent.Housekeeping));
        tables.Map.Unmap(7);
        Gate.End(Outcome.Done);
        Assert.Throws<BrokenInvariantException>(() => tables.Map.Unmap(8));

        Assert.Equal(Outcome.WriteFailed, _rig.Pod.Flush());
        Assert.Equal(Outcome.Done, _rig.Pod.Flush());
        Assert.Equal((int)Rule.ChangesPassTheGate, Assert.Single(_rig.Restart().Verify().Events(EventKind.Crash)).Value);
    }
}
