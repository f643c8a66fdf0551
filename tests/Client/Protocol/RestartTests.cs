using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.Client.Tests.Protocol;

/// <summary>A flush never reports success for writes that a reset of the controller lost.</summary>
public sealed class RestartTests : IDisposable
{
    private const int BlockBytes = PodClient.BlockBytes;

    private readonly ModelController _controller = new();
    private readonly Wire _wire;
    private readonly PodClient _pod;
    private readonly byte[] _data = new Random(1).Bytes(32 * BlockBytes);

    public RestartTests()
    {
        _wire = new Wire(_controller);
        _pod = new PodClient(_wire);
    }

    public void Dispose()
    {
        _pod.Dispose();
        _wire.Dispose();
    }

    [Fact]
    public void Writes_that_a_reset_lost_are_sent_again_before_a_flush()
    {
        _pod.Write(0, _data);
        _controller.Reset();
        _pod.Flush();

        Assert.Equal(_data, _controller.Durable);
        Assert.Equal(1, _pod.Restarts);
    }

    [Fact]
    public void With_resets_at_random_frames_reads_and_flushes_match_a_byte_array()
    {
        var expected = new byte[_data.Length];
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            _wire.ToController = _wire.ToHost = frame =>
            {
                if (random.Next(150) > 0)
                {
                    return frame;
                }

                _controller.Reset(wasStored: _ => random.Next(2) == 0);
                return frame[..random.Next(frame.Length + 1)];
            };
            for (int step = 0; step < 12; step++)
            {
                int offset = random.Next(expected.Length - (3 * BlockBytes));
                Span<byte> range = expected.AsSpan(offset, random.Next(3 * BlockBytes));
                Assert.True(Apply(random, offset, range), $"Seed {seed} read other bytes.");
            }

            _pod.Flush();
            Assert.True(expected.SequenceEqual(_controller.Durable), $"Seed {seed} flushed other bytes.");
        }

        Assert.True(_pod.Restarts > 50);
    }

    [Fact]
    public void If_lost_writes_cannot_be_restored_every_flush_fails_until_they_can()
    {
        _pod.Write(0, _data);
        _controller.Reset();
        _controller.Refusal = operation => operation == Operation.Write ? Outcome.WriteFailed : Outcome.Done;

        Assert.Contains("cannot be restored", Assert.Throws<PodException>(_pod.Flush).Message);
        Assert.Throws<PodException>(_pod.Flush);

        _controller.Refusal = _ => Outcome.Done;
        _pod.Flush();
        Assert.Equal(_data, _controller.Durable);
    }

    [Fact]
    public void Writes_are_not_restored_onto_another_array()
    {
        _pod.Write(0, _data);
        _controller.Reset();
        _controller.ArrayId++;
        _controller.Ran.Clear();

        Assert.Contains("another array", Assert.Throws<PodException>(_pod.Flush).Message);
        Assert.All(_controller.Ran, request => Assert.True(Operations.IsQuery(request.Operation)));
    }

    [Fact]
    public void A_request_that_must_not_run_twice_is_not_sent_into_a_new_session_if_it_may_have_run()
    {
        _pod.Flush();
        _wire.ToHost = frame =>
        {
            _controller.Reset();
            _wire.ToHost = later => later;
            return [];
        };

        Assert.Contains("may or may not", Assert.Throws<PodException>(() => _pod.Evict(3)).Message);
        Assert.Single(_controller.Ran, request => request.Operation == Operation.Evict);
    }

    [Fact]
    public void Such_a_request_is_sent_again_if_it_cannot_have_run()
    {
        _pod.Flush();
        _controller.Reset();
        _pod.Evict(3);

        Assert.Single(_controller.Ran, request => request.Operation == Operation.Evict);
    }

    [Fact]
    public void A_controller_that_keeps_restarting_is_an_error()
    {
        _wire.ToController = frame =>
        {
            if (frame[3] == (int)Operation.Flush)
            {
                _controller.Reset();
            }

            return frame;
        };

        Assert.Contains("keeps restarting", Assert.Throws<PodUnreachableException>(_pod.Flush).Message);
    }

    [Fact]
    public void A_long_write_gets_through_a_reset_every_few_frames()
    {
        int frames = 0;
        _wire.ToHost = frame =>
        {
            if (++frames % 10 == 0)
            {
                _controller.Reset();
            }

            return frame;
        };

        _pod.Write(0, _data);
        _pod.Flush();

        Assert.Equal(_data, _controller.Durable);
    }

    [Fact]
    public void The_client_flushes_by_itself_to_bound_what_it_keeps()
    {
        var controller = new ModelController(blocks: 1500);
        using var pod = new PodClient(new Wire(controller));
        byte[] data = new Random(1).Bytes(controller.Durable.Length);

        pod.Write(0, data);

        Assert.Equal(1024 * BlockBytes, data.AsSpan().CommonPrefixLength(controller.Durable) / BlockBytes * BlockBytes);
    }

    /// <returns>False if it read other bytes than the range holds.</returns>
    private bool Apply(Random random, int offset, Span<byte> range)
    {
        switch (random.Next(4))
        {
            case 0:
                range.Clear();
                _pod.Trim(offset, range.Length);
                return true;
            case 1:
                var copy = new byte[range.Length];
                _pod.Read(offset, copy);
                return range.SequenceEqual(copy);
            default:
                random.NextBytes(range);
                _pod.Write(offset, range);
                return true;
        }
    }
}
