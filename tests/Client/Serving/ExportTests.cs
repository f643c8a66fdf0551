using XorPod.Client.Tests.Nbd;
using XorPod.Client.Tests.Protocol;
using static XorPod.Client.Tests.Nbd.NbdPeer;

namespace XorPod.Client.Tests.Serving;

/// <summary>NBD down to the chips.</summary>
public class ExportTests
{
    private const int Block = 4096;

    private static readonly byte[] Data = new Random(1).Bytes(2 * Block);

    [Fact]
    public async Task Whatever_a_flush_acknowledged_is_on_the_chips_however_the_controller_resets()
    {
        const int Blocks = 24;
        await using var rig = new ServerRig();
        using NbdPeer peer = rig.Nbd();
        var random = new Random(2);
        int frames = 0;
        rig.OnFrame = () =>
        {
            if (++frames % 47 == 0)
            {
                rig.Reset();
            }
        };
        byte[] model = new byte[Blocks * Block];
        for (int step = 0; step < 120; step++)
        {
            byte[] bytes = random.Bytes(random.Next(1, 3 * Block));
            int offset = random.Next(model.Length - bytes.Length);
            bool zeroes = step % 4 == 0;
            (zeroes ? new byte[bytes.Length] : bytes).CopyTo(model, offset);
            Assert.Equal(0, zeroes ? peer.Ask(WriteZeroes, offset, bytes.Length) : peer.Put(offset, bytes));
            if (step % 5 == 4)
            {
                Assert.Equal(0, peer.Ask(Flush));
                Assert.Equal(model, rig.Durable(Blocks));
            }
        }

        Assert.InRange(rig.Shared.Restarts, 10, 100);
    }

    [Fact]
    public async Task A_flush_fails_for_as_long_as_the_writes_that_a_reset_lost_cannot_be_put_back()
    {
        await using var rig = new ServerRig();
        using NbdPeer writer = rig.Nbd(), other = rig.Nbd();
        int[] sockets = [.. Enumerable.Range(0, 10)];
        Assert.Equal(0, writer.Put(0, Data));

        rig.Befall(() =>
        {
            Array.ForEach(sockets, rig.Enclosure.Kill);
            rig.Reset();
        });
        Assert.Equal([EIo, EIo, EIo], new[] { other.Ask(Flush), writer.Ask(Flush), writer.Ask(Flush) });

        rig.Befall(() =>
        {
            Array.ForEach(sockets, rig.Enclosure.Revive);
            rig.Reset();
        });
        Assert.Equal(0, writer.Ask(Flush));
        Assert.Equal(Data, rig.Durable(2));
    }

    [Fact]
    public async Task A_request_waits_for_a_controller_that_is_away()
    {
        await using var rig = new ServerRig();
        using NbdPeer peer = rig.Nbd();
        Assert.Equal(0, peer.Put(0, Data));
        rig.Befall(rig.Reset);
        rig.IsUnplugged = true;

        Task<int> flush = Task.Run(() => peer.Ask(Flush));
        ServerRig.WaitUntil(() => rig.Shared.IsUnreachable);
        Assert.False(flush.IsCompleted);
        rig.IsUnplugged = false;

        Assert.Equal(0, await flush);
        Assert.Equal(Data, rig.Durable(2));
        Assert.Collection(rig.Log, line => Assert.Contains("cannot be reached", line), line => Assert.Contains("answers again", line));
    }

    [Fact]
    public async Task A_longer_outage_is_EIO_and_the_client_can_go_on_after_it()
    {
        await using var rig = new ServerRig(outage: TimeSpan.Zero);
        using NbdPeer peer = rig.Nbd();
        Assert.Equal(0, peer.Put(0, Data));
        rig.Befall(rig.Reset);
        rig.IsUnplugged = true;

        Assert.Equal((EIo, EIo), (peer.Ask(Flush), peer.Ask(Read, 0, 1)));

        rig.IsUnplugged = false;
        Assert.Equal(Data, peer.Get(0, Data.Length));
    }

    [Fact]
    public async Task Stopping_flushes_for_clients_that_are_still_connected()
    {
        await using var rig = new ServerRig();
        using NbdPeer peer = rig.Nbd();
        Assert.Equal(0, peer.Put(0, Data));
        Assert.NotEqual(Data, rig.Durable(2));

        await rig.StopAsync();

        Assert.Equal(Data, rig.Durable(2));
    }

    [Fact]
    public async Task Stopping_fails_if_acknowledged_writes_cannot_be_flushed()
    {
        await using var rig = new ServerRig(outage: TimeSpan.Zero);
        using NbdPeer peer = rig.Nbd();
        Assert.Equal(0, peer.Put(0, Data));
        rig.IsUnplugged = true;

        await Assert.ThrowsAsync<PodUnreachableException>(rig.StopAsync);
    }

    [Fact]
    public async Task A_full_array_is_ENOSPC_until_something_is_trimmed()
    {
        await using var rig = new ServerRig(sizeBlocks: 1024);
        using NbdPeer peer = rig.Nbd();

        Assert.Equal(ENoSpc, peer.Ask(WriteZeroes, 0, 1024 * Block, NoHole));
        Assert.Equal((ENoSpc, 0), (peer.Put(1000 * Block, Data), peer.Put(0, Data)));
        Assert.Equal((0, 0), (peer.Ask(Trim, 2 * Block, 2 * Block), peer.Put(1000 * Block, Data)));
    }

    [Fact]
    public async Task Clients_that_write_different_bytes_of_one_block_keep_each_other_s()
    {
        await using var rig = new ServerRig();

        await Task.WhenAll(Enumerable.Range(0, 4).Select(client => Task.Factory.StartNew(
            () =>
            {
                using NbdPeer peer = rig.Nbd();
                Assert.All(
                    Enumerable.Range(0, 16).Select(at => (4 * at) + client),
                    offset => Assert.Equal(0, peer.Put(offset, [Data[offset]])));
            },
            TaskCreationOptions.LongRunning)));

        using NbdPeer reader = rig.Nbd();
        Assert.Equal(Data[..64], reader.Get(0, 64));
    }
}
