using XorPod.Client.Tests.Nbd;
using XorPod.Client.Tests.Protocol;
using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.Client.Tests.Serving;

public class ControlTests
{
    private static readonly byte[] Data = new Random(1).Bytes(40 * 4096);

    [Fact]
    public async Task Control_clients_and_the_export_share_one_array()
    {
        await using var rig = new ServerRig();
        using NbdPeer peer = rig.Nbd();
        using PodClient first = rig.Control(), second = rig.Control();

        first.Write(5, Data);
        second.SetTolerance(3);

        Assert.Equal(Data, peer.Get(5, Data.Length));
        Assert.Equal((3, 10), (first.GetStatus().TargetTolerance, second.GetSockets().Count));
        Assert.Equal(Outcome.NoSpare, Assert.Throws<PodRefusedException>(() => second.Evict(0)).Code);
        Assert.Equal((0, 0), (first.Restarts, second.Restarts));
    }

    [Fact]
    public async Task A_control_client_s_writes_survive_a_reset_and_are_flushed_at_the_end()
    {
        await using var rig = new ServerRig();
        using PodClient control = rig.Control();
        control.Write(0, Data);
        rig.Befall(rig.Reset);

        await rig.StopAsync();

        Assert.Equal(Data, rig.Durable(40));
    }

    [Fact]
    public async Task Destroying_the_array_is_refused_until_the_NBD_clients_have_left()
    {
        await using var rig = new ServerRig();
        using PodClient control = rig.Control();
        using (NbdPeer peer = rig.Nbd())
        {
            Assert.Equal(0, peer.Put(0, [7]));
            Assert.Equal(Outcome.Exported, Assert.Throws<PodRefusedException>(() => control.Format(ServerRig.Plan())).Code);
            Assert.Equal(Outcome.Exported, control.Call(Operation.BurnInClaimArray, new byte[8]).Code);
            Assert.Equal([7], peer.Get(0, 1));
        }

        ServerRig.WaitUntil(() => rig.Shared.Exports == 0);
        control.Format(ServerRig.Plan());

        using NbdPeer next = rig.Nbd();
        Assert.Equal([0], next.Get(0, 1));
    }

    [Fact]
    public async Task An_absent_controller_is_unreachable_at_once_and_only_while_it_is_absent()
    {
        await using var rig = new ServerRig(outage: TimeSpan.FromHours(1));
        using PodClient control = rig.Control();

        rig.IsUnplugged = true;
        Assert.Throws<PodUnreachableException>(control.GetStatus);

        rig.IsUnplugged = false;
        Assert.Equal(PodState.Healthy, control.GetStatus().State);
    }

    [Fact]
    public async Task A_client_may_be_silent_before_its_first_request_but_may_not_babble()
    {
        await using var rig = new ServerRig(greeting: TimeSpan.FromSeconds(2));
        using PodClient silent = rig.Control();
        using var babbling = new NbdPeer(rig.ControlAddress);

        babbling.Send([.. "GET / HTTP/1.1\r\n\r\n"u8]);

        Assert.Equal(0, babbling.DrainUntilClosed());
        Assert.Equal(PodState.Healthy, silent.GetStatus().State);
    }

    [Fact]
    public async Task Noise_and_half_sent_or_oversized_frames_disturb_no_other_client()
    {
        await using var rig = new ServerRig();
        using NbdPeer noisy = new(rig.ControlAddress), stalled = new(rig.ControlAddress);
        using PodClient control = rig.Control();

        noisy.Send([.. new Random(2).Bytes(100_000), .. new RawFrame(0x20, 1, 0, new byte[60_000]).ToBytes()]);
        stalled.Send(new RawFrame(0x20, 1, 0, new byte[4100]).ToBytes()[..100]);

        Assert.Equal(0, control.GetStatus().UsedBlocks);
        noisy.Send(new RawFrame(0, 7, 0, []).ToBytes());
        Assert.Equal(RawFrame.Reply, RawFrame.Parse(noisy.Receive(32)).Type);
    }
}
