using XorPod.Client.Tests.Nbd;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Simulator;
using XorPod.Simulator.Chips;

namespace XorPod.Client.Tests.Serving;

/// <summary>Nothing that a host wrote to one history reaches another, and a server outlives the change.</summary>
public class HistoryTests
{
    private const int BlockBytes = PodClient.BlockBytes;

    public enum Arrival
    {
        OlderAfterRestart,
        NewerAfterRestart,
        NewerWhileRunning,
    }

    [Theory]
    [InlineData(Arrival.OlderAfterRestart, 1)]
    [InlineData(Arrival.NewerAfterRestart, 9)]
    [InlineData(Arrival.NewerWhileRunning, 9)]
    public async Task Clients_of_the_old_history_are_sent_away_and_new_ones_get_the_new(Arrival arrival, byte served)
    {
        await using var rig = new ServerRig();
        using NbdPeer writer = rig.Nbd(), idle = rig.Nbd();
        using PodClient control = rig.Control(), watcher = rig.Control();
        Assert.Equal(0, writer.Put(0, Block(1), NbdPeer.Fua));
        SimulatedEnclosure other = rig.Enclosure.Fork(seed: 2);
        Assert.Equal(0, writer.Put(0, Block(2), NbdPeer.Fua));
        if (arrival != Arrival.OlderAfterRestart)
        {
            other = rig.Enclosure.Fork(seed: 3);
            WriteElsewhere(other, Block(9));
        }

        control.Write(BlockBytes, Block(3));
        Assert.Equal(0, writer.Put(2 * BlockBytes, Block(4)));
        Bring(rig, watcher, other, restarts: arrival != Arrival.NewerWhileRunning);

        Assert.Equal(NbdPeer.EIo, writer.Ask(NbdPeer.Flush));
        Assert.Equal((0, 0), (writer.DrainUntilClosed(), idle.DrainUntilClosed()));
        AssertStaysRefused(control);
        byte[] expected = [.. Block(served), .. new byte[2 * BlockBytes]];
        using NbdPeer next = rig.Nbd();
        Assert.Equal(expected, next.Get(0, expected.Length));
        Assert.Equal(0, next.Ask(NbdPeer.Flush));
        Assert.Equal(expected, rig.Durable(3));
        Assert.Equal((PodState.Healthy, 0), (watcher.GetStatus().State, watcher.Restarts));
        Assert.Contains(rig.Log, line => line.Contains("another history", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_new_client_that_is_the_first_to_meet_the_change_does_not_hide_it_from_the_old()
    {
        await using var rig = new ServerRig();
        using NbdPeer old = rig.Nbd();
        using PodClient watcher = rig.Control();
        Assert.Equal(0, old.Put(0, Block(1), NbdPeer.Fua));
        SimulatedEnclosure other = rig.Enclosure.Fork(seed: 2);
        WriteElsewhere(other, Block(9));
        Bring(rig, watcher, other, restarts: false);

        using NbdPeer next = rig.Nbd();

        Assert.Equal(Block(9), next.Get(0, BlockBytes));
        Assert.Equal(0, old.DrainUntilClosed());
    }

    [Fact]
    public void Writes_that_the_controller_stored_by_itself_are_no_other_history()
    {
        var sim = new SimulatedController(SimulatedEnclosure.Of(2, 256 << 10));
        using var pod = new PodClient(sim.Connect());
        pod.Format(new FormatPlan(MirrorLayout.Create(1), [0, 1]));
        for (byte round = 1; round <= 3; round++)
        {
            pod.Write(round * BlockBytes, Block(round));
            sim.Run(TimeSpan.FromSeconds(10));
            pod.Write(0, Block(round));
            sim.Enclosure.CutPower();
        }

        pod.Flush();

        var read = new byte[4 * BlockBytes];
        pod.Read(0, read);
        Assert.Equal([.. Block(3), .. Block(1), .. Block(2), .. Block(3)], read);
        Assert.Equal(3, pod.Restarts);
    }

    private static byte[] Block(byte value) => [.. Enumerable.Repeat(value, BlockBytes)];

    private static void WriteElsewhere(SimulatedEnclosure enclosure, byte[] block)
    {
        using var pod = new PodClient(new SimulatedController(enclosure).Connect());
        pod.Write(0, block);
        pod.Flush();
    }

    /// <summary>Puts another enclosure's chips in the place of the rig's. A rebuild looks at the chips first.</summary>
    private static void Bring(ServerRig rig, PodClient watcher, SimulatedEnclosure other, bool restarts)
    {
        ChipModel[] chips = [.. Enumerable.Range(0, other.SocketCount).Select(other.Remove)];
        rig.Befall(() => Array.ForEach([.. Enumerable.Range(0, chips.Length)], socket => rig.Enclosure.Remove(socket)));
        Assert.NotEqual(Outcome.Done, watcher.Call(Core.Protocol.Operation.Rebuild, new byte[1]).Code);
        rig.Befall(() => Array.ForEach([.. Enumerable.Range(0, chips.Length)], socket => rig.Enclosure.Insert(socket, chips[socket])));
        if (restarts)
        {
            rig.Befall(rig.Reset);
        }

        watcher.Rebuild();
    }

    /// <summary>The client finds its connection closed, connects again, and is then held back by its own bookmark.</summary>
    private static void AssertStaysRefused(PodClient control)
    {
        ServerRig.WaitUntil(() => Record.Exception(control.Flush) is PodRefusedException { Code: Outcome.HistoryChanged });
        ServerRig.WaitUntil(() => Record.Exception(control.GetStatus) is null && control.Restarts > 0);
        Assert.Equal(Outcome.HistoryChanged, Assert.Throws<PodRefusedException>(control.Flush).Code);
        Assert.Equal(Outcome.HistoryChanged, Assert.Throws<PodRefusedException>(() => control.Read(0, new byte[1])).Code);
        control.AcceptHistory();
        control.Flush();
    }
}
