using XorPod.Core.Health;

namespace XorPod.Store.Tests;

/// <summary>The sums that advice rests on, each read after a restart.</summary>
public class ServiceRecordTests
{
    private const long Hour = 3600;
    private const long Day = 24 * Hour;

    private readonly Rig _rig = Rig.Formatted(new Build("tuned:3")).Fill(30).SetPolicy(new Policy { ScrubHours = 0 });

    private PodService Service => _rig.Restart().Status().Service;

    [Fact]
    public void ARepairIsTimedAndServicePassesToNoOtherChip()
    {
        Pass(days: 100);
        Notice(() => _rig.Kill(4)).Restart();
        Pass(days: 3);
        Notice(() => _rig.Replace(4)).Rebuild().Settle();
        Pass(days: 10);

        PodService service = Service;
        Assert.InRange(service.StartSeconds, 0, 60);
        Assert.InRange(service.WaitingChipSeconds, 3 * Day, (3 * Day) + 120);
        Assert.InRange(service.RebuildSeconds, 0, 120);
        Assert.Equal((2400, 0), (service.FailedChipHours, service.JointDepartures));
        Assert.Equal(((103 * Day) + Hour, 0), (_rig.Pod.Socket(4).JoinedSeconds, _rig.Pod.Socket(5).JoinedSeconds));
    }

    [Fact]
    public void ChipsLeaveTogetherOnlyIfTheyAreOutAtOnceAndWentWithinTheHour()
    {
        Notice(() => _rig.Kill(1));
        Notice(() => _rig.Revive(1));
        Notice(() => _rig.Kill(1));
        Pass(days: 1);
        Notice(() => _rig.Kill(2));
        Notice(() => _rig.Revive(1, 2));
        Assert.Equal(0, Service.JointDepartures);

        Notice(() => _rig.Kill(5, 6, 7));
        Notice(() => _rig.Revive(5, 6, 7));

        Assert.Equal((1, 3, 3), (Service.JointDepartures, Service.MostTogether, Service.MostAcrossBanks));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnOutageInWhichNothingCanBeWrittenIsRecordedWhenTheChipsReturn(bool restartsDuringIt)
    {
        int[] away = [.. Enumerable.Range(8, 12)];
        Notice(() => _rig.Kill(away));
        if (restartsDuringIt)
        {
            _rig.Restart().Settle();
        }

        Pass(days: 2);
        Notice(() => _rig.Revive(away));

        PodService service = Service;
        Assert.Equal((1, away.Length), (service.JointDepartures, service.MostTogether));
        Assert.InRange(service.WaitingChipSeconds / away.Length, 2 * Day, (2 * Day) + 120);
    }

    [Fact]
    public void ALossStaysKnownAfterTheBlocksAreWrittenAgainAndTheLogHasMovedOn()
    {
        Pass(days: 5);
        foreach (int socket in Enumerable.Range(0, 21))
        {
            _rig.Enclosure.Rot(socket, bits: 30);
        }

        int lost = _rig.Scrub().Settle().Status().LostBlocks;
        _rig.Fill(30);
        while (_rig.Events(EventKind.BlocksLost).Count > 0)
        {
            _rig.SetPolicy(new Policy { ScrubHours = 0 });
        }

        Assert.True(lost > 0);
        Assert.Equal((1, lost, 0), (Service.Losses, Service.LostBlocks, _rig.Status().LostBlocks));
        Assert.InRange(Service.LastLossSeconds, 5 * Day, (5 * Day) + Hour);
    }

    [Fact]
    public void AScrubVouchesForThirtyDaysAtMost()
    {
        Pass(days: 2).Scrub().Settle();
        Pass(days: 300).Scrub().Settle();

        Assert.Equal(2, Service.Scrubs);
        Assert.InRange(Service.ScrubbedGroupSeconds / _rig.Status().Groups, 32 * Day, (32 * Day) + 120);
    }

    private Rig Pass(int days) => _rig.Wait(TimeSpan.FromDays(days)).Settle();

    private Rig Notice(Action change)
    {
        change();
        return _rig.Wait(TimeSpan.FromSeconds(20)).Settle();
    }
}
