using XorPod.Client.Listening;
using static XorPod.Client.Tests.Nbd.NbdPeer;

namespace XorPod.Client.Tests.Nbd;

public class NbdLimitTests
{
    private static readonly TimeSpan Brief = TimeSpan.FromMilliseconds(300);

    private static readonly ServerLimits Patient = new()
    {
        Greeting = TimeSpan.FromMinutes(5),
        Stall = TimeSpan.FromMinutes(5),
        Farewell = Brief,
    };

    [Fact]
    public async Task Garbage_and_oversized_writes_cost_only_their_own_connection()
    {
        await using var rig = new NbdRig();
        using NbdPeer good = rig.Connect(), garbled = rig.Connect(), oversized = rig.Connect();

        garbled.Send(new byte[28]);

        Assert.Equal(EInval, oversized.Ask(Write, 0, uint.MaxValue));
        Assert.Equal((0, 0), (garbled.DrainUntilClosed(), oversized.DrainUntilClosed()));
        Assert.Equal(0, good.Put(0, [1]));
    }

    [Fact]
    public async Task Stalled_clients_hold_up_neither_the_others_nor_the_shutdown()
    {
        var rig = new NbdRig(Patient);
        using NbdPeer good = rig.Connect(), writer = rig.Connect(), reader = rig.Connect();

        writer.SendRequest(Write, 0, 8192, payload: new byte[100]);
        for (int request = 0; request < 20; request++)
        {
            reader.SendRequest(Read, 0, 2 << 20);
        }

        Assert.Equal(0, good.Put(0, [1], Fua));
        await rig.DisposeAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(0, good.DrainUntilClosed());
    }

    [Fact]
    public async Task A_client_is_dropped_for_stalling_within_a_request_but_not_between_two()
    {
        await using var rig = new NbdRig(Patient with { Stall = Brief });
        using NbdPeer idle = rig.Connect(), stalled = rig.Connect();

        stalled.SendRequest(Write, 0, 8192, payload: [1]);

        Assert.Equal(0, stalled.DrainUntilClosed());
        Assert.Equal([0], idle.Get(0, 1));
        Assert.Contains("stalled", Assert.Single(rig.Log));
    }

    [Fact]
    public async Task A_client_that_never_finishes_its_greeting_is_dropped()
    {
        await using var rig = new NbdRig(Patient with { Greeting = Brief });
        using var silent = new NbdPeer(rig.Address);

        Assert.InRange(silent.DrainUntilClosed(), 0, 18);
    }

    [Fact]
    public async Task A_silent_connection_gives_way_and_a_working_one_does_not()
    {
        await using var rig = new NbdRig(Patient with { Connections = 2 });
        using NbdPeer first = rig.Connect(), silent = new NbdPeer(rig.Address).Greet();

        using NbdPeer second = rig.Connect();
        using var oneTooMany = new NbdPeer(rig.Address);

        Assert.Equal((0, 0), (silent.DrainUntilClosed(), oneTooMany.DrainUntilClosed()));
        Assert.Equal((0, 0), (first.Ask(Flush), second.Ask(Flush)));
    }
}
