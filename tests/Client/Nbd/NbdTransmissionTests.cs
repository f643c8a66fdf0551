using static XorPod.Client.Tests.Nbd.NbdPeer;

namespace XorPod.Client.Tests.Nbd;

public class NbdTransmissionTests
{
    private const int Size = NbdRig.SizeBytes;

    [Fact]
    public async Task Requests_at_any_offset_act_like_an_array_of_bytes()
    {
        await using var rig = new NbdRig();
        using NbdPeer peer = rig.Connect();
        var random = new Random(1);
        byte[] model = new byte[Size];
        for (int step = 0; step < 400; step++)
        {
            int length = random.Next(1 << random.Next(19));
            int offset = random.Next(1 << 19);
            Span<byte> range = model.AsSpan(offset, length);
            switch (random.Next(4))
            {
                case 0:
                    Assert.True(range.SequenceEqual(peer.Get(offset, length)), $"Step {step} read wrong bytes.");
                    break;
                case 1:
                    range.Clear();
                    Assert.Equal(0, peer.Ask(WriteZeroes, offset, length, random.GetItems([0, NoHole, FastZero], 1)[0]));
                    break;
                default:
                    random.NextBytes(range);
                    Assert.Equal(0, peer.Put(offset, range.ToArray()));
                    break;
            }
        }

        Assert.True(model.AsSpan().SequenceEqual(rig.Volume.Bytes));
    }

    [Fact]
    public async Task Requests_above_the_advertised_size_are_still_served()
    {
        await using var rig = new NbdRig();
        using NbdPeer peer = rig.Connect();
        byte[] bytes = new byte[Size - 3];
        new Random(2).NextBytes(bytes);

        Assert.Equal(0, peer.Put(3, bytes));
        Assert.True(bytes.AsSpan().SequenceEqual(peer.Get(3, bytes.Length)));
    }

    [Theory]
    [InlineData(Trim, 0, 2, 8192)]
    [InlineData(WriteZeroes, 0, 2, 12288)]
    [InlineData(WriteZeroes, NoHole, 0, 12288)]
    public async Task Only_whole_blocks_are_freed_and_never_under_no_hole(int command, int flags, int trimmedBlocks, int zeros)
    {
        await using var rig = new NbdRig();
        using NbdPeer peer = rig.Connect();
        Array.Fill(rig.Volume.Bytes, (byte)1);

        Assert.Equal(0, peer.Ask(command, 100, 12288, flags));

        Assert.Equal((trimmedBlocks, zeros), (rig.Volume.TrimmedBlocks, rig.Volume.Bytes.AsSpan().Count((byte)0)));
    }

    [Theory]
    [InlineData(Write, 0, 0)]
    [InlineData(Write, Fua, 1)]
    [InlineData(Trim, Fua, 1)]
    [InlineData(WriteZeroes, Fua, 1)]
    [InlineData(Flush, 0, 1)]
    public async Task Flush_and_forced_access_reply_only_after_a_flush_that_worked(int command, int flags, int flushes)
    {
        await using var rig = new NbdRig();
        using NbdPeer peer = rig.Connect();
        int Attempt() => peer.Ask(command, 0, command == Flush ? 0 : 4096, flags, command == Write ? new byte[4096] : null);

        Assert.Equal((0, flushes), (Attempt(), rig.Volume.Flushes));
        rig.Volume.FlushFails = true;
        Assert.Equal(flushes * EIo, Attempt());
    }

    [Theory]
    [InlineData(Read, Size - 1, 2, 0, EInval)]
    [InlineData(Read, -1, 2, 0, EInval)]
    [InlineData(Read, 0, uint.MaxValue, 0, EInval)]
    [InlineData(Read, 0, 1, 4, EInval)]
    [InlineData(Trim, Size, 1, 0, EInval)]
    [InlineData(Write, Size - 1, 2, 0, ENoSpc)]
    [InlineData(Write, long.MaxValue, 100_000, 0, ENoSpc)]
    [InlineData(Write, 0, 2, NoHole, EInval)]
    [InlineData(WriteZeroes, 0, uint.MaxValue, 0, ENoSpc)]
    [InlineData(WriteZeroes, 0, 4096, NoHole | FastZero, ENotSup)]
    [InlineData(99, 0, 4096, 0, EInval)]
    public async Task A_bad_request_gets_the_protocol_s_error_and_changes_nothing(
        int command,
        long offset,
        long length,
        int flags,
        int error)
    {
        await using var rig = new NbdRig();
        using NbdPeer peer = rig.Connect();
        Array.Fill(rig.Volume.Bytes, (byte)1);

        Assert.Equal(error, peer.Ask(command, offset, length, flags, command == Write ? new byte[length] : null));

        Assert.Equal([1], peer.Get(Size - 1, 1));
        Assert.False(rig.Volume.Bytes.AsSpan().Contains((byte)0));
    }

    [Theory]
    [InlineData(1 << 20)]
    [InlineData(Size)]
    public async Task A_lost_block_is_EIO_and_the_others_still_read(int length)
    {
        await using var rig = new NbdRig();
        using NbdPeer peer = rig.Connect();
        rig.Volume.LostOffset = length - 1;

        Assert.Equal(EIo, peer.Ask(Read, 0, length));
        Assert.Equal(new byte[4096], peer.Get(0, 4096));
        Assert.Contains("Lost.", Assert.Single(rig.Log));
    }

    [Fact]
    public async Task A_full_array_is_ENOSPC_and_can_still_be_trimmed()
    {
        await using var rig = new NbdRig();
        using NbdPeer peer = rig.Connect();
        rig.Volume.IsFull = true;

        Assert.Equal(ENoSpc, peer.Put(0, new byte[200_000]));
        Assert.Equal(0, peer.Ask(Trim, 0, Size));
    }

    [Fact]
    public async Task A_read_only_export_refuses_every_change()
    {
        await using var rig = new NbdRig(readOnly: true);
        using NbdPeer peer = rig.Connect();

        Assert.Equal([EPerm, EPerm, EPerm], new[] { peer.Put(0, [1]), peer.Ask(Trim, 0, 4096), peer.Ask(WriteZeroes, 0, 4096) });
        Assert.Equal([0], peer.Get(0, 1));
    }

    [Fact]
    public async Task Requests_sent_before_a_disconnect_are_carried_out()
    {
        await using var rig = new NbdRig();
        using NbdPeer peer = rig.Connect();

        peer.SendRequest(Write, 0, 1, payload: [7]);
        peer.SendRequest(Write, 1, 1, payload: [8]);
        peer.SendRequest(Disconnect, 0, 0);

        Assert.Equal(2 * 16, peer.DrainUntilClosed());
        Assert.Equal([7, 8], rig.Volume.Bytes[..2]);
    }
}
