using XorPod.Core.Health;
using XorPod.Core.Store.Tables;

namespace XorPod.Store.Tests;

public class ScrubTests
{
    private const int InFirstSlot = 200;
    private const int InHeader = 20;

    private readonly Rig _rig = Rig.Formatted(new Build("punctured:2")).Fill(60);

    [Theory]
    [InlineData("data", InFirstSlot)]
    [InlineData("parity", InFirstSlot)]
    [InlineData("journal", InFirstSlot)]
    [InlineData("data", InHeader)]
    [InlineData("journal", InHeader)]
    public void RotIsRepairedAndChargedToItsChip(string what, int offset)
    {
        int socket = Flip(PlaceOf(what), offset);
        Assert.Equal(1, _rig.Scrub().Settle().Status().ScrubRepairedBlocks);
        Assert.Equal([socket], SocketsWithErrors());
        Assert.Equal(0, _rig.Restart().Scrub().Settle().Status().ScrubRepairedBlocks);
        _rig.SurvivesItsTolerance();
    }

    [Fact]
    public void AReadRepairsWhatItFinds()
    {
        int socket = Flip(PlaceOf("data"), InFirstSlot);
        _rig.Verify().Settle();
        Assert.Equal(socket, Assert.Single(_rig.Events(EventKind.ExtentRepaired)).Socket);
        Assert.Equal(0, _rig.Scrub().Settle().Status().ScrubRepairedBlocks);
    }

    [Fact]
    public void AScheduledScrubRunsByItselfAndRestsBetweenSteps()
    {
        int socket = Flip(PlaceOf("parity"), InFirstSlot);
        Assert.Empty(_rig.Wait(TimeSpan.FromDays(29)).Settle().Events(EventKind.ScrubFinished));

        int rests = 0;
        for (_rig.Wait(TimeSpan.FromDays(2)); _rig.Settle().Status().ScrubWork > 0; rests++)
        {
            _rig.Wait(TimeSpan.FromSeconds(1));
        }

        Assert.True(rests > _rig.Status().Groups);
        Assert.Equal(1, Assert.Single(_rig.Events(EventKind.ScrubFinished)).Value);
        Assert.Equal([socket], SocketsWithErrors());
    }

    [Fact]
    public void RotBeyondTheLayoutLosesOnlyItsOwnBand()
    {
        ArrayTables tables = _rig.Pod.Mounted.Tables;
        Enumerable.Range(0, 10).ToList().ForEach(device => Flip(tables.Groups.PlaceOf(0, device), InFirstSlot));
        int[] band = [.. Enumerable.Range(0, tables.High.Layout.DataCells.Length)];

        Assert.Equal(band.Length, _rig.Scrub().Settle().Restart().Expect(PodState.Lost).Status().LostBlocks);
        Assert.Equal(band, _rig.ReadAll());
        _rig.Write(0, band.Length).Flush().Verify().Expect(PodState.Healthy);
    }

    private int PlaceOf(string what) => what == "journal"
        ? _rig.Pod.Mounted.Journal.Segments[0].Copies[1]
        : _rig.Pod.Mounted.Tables.Groups.PlaceOf(
            0, what == "data" ? _rig.Pod.Layout.High.DataCells[0] : _rig.Pod.Layout.High.Stripes[0].Parity);

    private int Flip(int place, int offset)
    {
        var socket = _rig.Pod.Mounted.Roster.SocketAt(place);
        _rig.Enclosure.FlipBits(socket.Number, Place.AddressOn(socket, place) + offset, 0x10);
        return socket.Number;
    }

    private IEnumerable<int> SocketsWithErrors() => Enumerable.Range(0, 10).Where(socket => _rig.Pod.Socket(socket).ReadErrors > 0);
}
