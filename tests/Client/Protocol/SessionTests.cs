using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.Client.Tests.Protocol;

/// <summary>The client on a bad line.</summary>
public sealed class SessionTests : IDisposable
{
    private const int BlockBytes = PodClient.BlockBytes;

    private readonly ModelController _controller = new();
    private readonly Wire _wire;
    private readonly PodClient _pod;
    private readonly byte[] _data = new Random(1).Bytes(32 * BlockBytes);

    public SessionTests()
    {
        _wire = new Wire(_controller);
        _pod = new PodClient(_wire);
    }

    public void Dispose()
    {
        _pod.Dispose();
        _wire.Dispose();
    }

    [Theory]
    [InlineData(4180, 1)]
    [InlineData(16_384, 3)]
    [InlineData(1 << 20, 8)]
    public void The_window_fills_the_receive_buffer_and_no_more(int bufferBytes, int writesInFlight)
    {
        var controller = new ModelController(bufferBytes: bufferBytes);
        (int inFlight, int most) = (0, 0);
        using var pod = new PodClient(new Wire(controller)
        {
            ToController = frame => (most = Math.Max(most, ++inFlight), frame).frame,
            ToHost = frame => (inFlight--, frame).frame,
        });

        pod.Write(0, _data);

        Assert.Equal((writesInFlight, 0), (most, controller.Link.DroppedBytes));
    }

    [Fact]
    public void Through_damage_in_both_directions_each_change_runs_once_and_in_order()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            _wire.ToController = _wire.ToHost = frame => random.Next(8) == 0 ? random.Damage(frame) : frame;
            random.NextBytes(_data);
            _controller.Ran.Clear();
            var copy = new byte[_data.Length];

            _pod.Write(0, _data);
            _pod.Evict(seed);
            _pod.Flush();
            _pod.Read(0, copy);

            (Operation, int)[] expected =
                [.. Enumerable.Range(0, 32).Select(block => (Operation.Write, block)), (Operation.Evict, seed), (Operation.Flush, 0)];
            Assert.True(
                expected.SequenceEqual(_controller.Ran.Where(request => !Operations.IsQuery(request.Operation))),
                $"Seed {seed} ran other changes.");
            Assert.True(copy.SequenceEqual(_data), $"Seed {seed} read other bytes.");
        }
    }

    [Fact]
    public void A_stored_recording_of_frames_is_not_obeyed_when_the_frame_around_it_is_damaged()
    {
        _pod.Flush();
        byte[] recording =
        [
            .. new RawFrame((int)Operation.Hello, 7, 0, []).ToBytes(),
            .. new RawFrame((int)Operation.Evict, new RawHost(new ModelController()).Session, 0, RawFrame.Fields(3)).ToBytes(),
            .. new RawFrame(RawFrame.UnknownVersion, 7, 0, [], Version: 2).ToBytes(),
        ];
        recording.CopyTo(_data, 100);
        HashSet<int> damagedTypes = [];
        _wire.ToController = _wire.ToHost = frame => frame.Length > BlockBytes && damagedTypes.Add(frame[3]) ? frame[1..] : frame;
        var copy = new byte[BlockBytes];

        _pod.Write(0, _data.AsSpan(0, BlockBytes));
        _pod.Read(0, copy);

        Assert.Equal(_data[..BlockBytes], copy);
        Assert.DoesNotContain(_controller.Ran, request => request.Operation == Operation.Evict);
    }

    [Fact]
    public void Busy_answers_are_asked_again()
    {
        var random = new Random(1);
        _controller.Refusal = _ => random.Next(2) == 0 ? Outcome.Busy : Outcome.Done;

        _pod.Write(0, _data);
        _pod.Flush();

        Assert.Equal(_data, _controller.Durable);
        Assert.Equal(32, _controller.Ran.Count(request => request.Operation == Operation.Write));
    }

    [Fact]
    public void A_refusal_stops_a_long_write_within_a_window()
    {
        int attempts = 0;
        _controller.Refusal = operation => operation == Operation.Write && ++attempts > 5 ? Outcome.Full : Outcome.Done;

        Assert.Equal(Outcome.Full, Assert.Throws<PodRefusedException>(() => _pod.Write(0, _data)).Code);
        Assert.InRange(attempts, 6, 5 + Frame.WindowRequests);
    }

    [Theory]
    [InlineData(2, "Update xorpod")]
    [InlineData(0, "Update the firmware")]
    public void A_controller_of_another_version_is_named(int version, string advice)
    {
        _wire.ToHost = frame => (RawFrame.Parse(frame) with { Type = RawFrame.UnknownVersion, Version = version, Payload = [] }).ToBytes();

        Assert.Contains(advice, Assert.Throws<PodException>(_pod.Flush).Message);
        Assert.Empty(_controller.Ran);
    }

    [Fact]
    public void A_silent_line_is_an_error_within_seconds_and_the_client_carries_on_afterwards()
    {
        _pod.Write(0, _data);
        _wire.ToController = _ => [];

        Assert.Contains("does not answer", Assert.Throws<PodUnreachableException>(_pod.Flush).Message);
        Assert.InRange(_controller.Clock.NowMicroseconds, 0, 6_000_000);

        _wire.ToController = frame => frame;
        _pod.Flush();
        Assert.Equal(_data, _controller.Durable);
    }

    [Fact]
    public void A_line_that_damages_every_long_frame_is_an_error_that_says_so()
    {
        _wire.ToController = frame => frame.Length > 100 ? [.. frame[..^1], (byte)~frame[^1]] : frame;

        Assert.Contains("damaged", Assert.Throws<PodUnreachableException>(() => _pod.Write(0, _data)).Message);
    }

    [Fact]
    public void A_line_that_only_echoes_is_not_taken_for_a_controller()
    {
        _wire.ToController = frame =>
        {
            _controller.Link.Sent.Enqueue(frame);
            return [];
        };

        Assert.Throws<PodUnreachableException>(_pod.Flush);
    }

    [Fact]
    public void Threads_that_share_a_block_do_not_undo_each_other()
    {
        Parallel.For(0, 64, part => _pod.Write(part * 100, _data.AsSpan(part * 100, 100)));
        _pod.Flush();

        Assert.Equal(_data[..6400], _controller.Durable[..6400]);
    }

    [Fact]
    public void Fuzzed_replies_end_in_a_result_or_an_error_of_the_client()
    {
        var random = new Random(1);
        Action<PodClient>[] calls =
        [
            pod => pod.GetStatus(), pod => pod.GetSockets(), pod => pod.GetLostRanges(), pod => pod.GetEvents(),
            pod => pod.GetPolicy(), pod => pod.GetLayout(), pod => pod.Read(0, new byte[1]),
        ];
        for (int round = 0; round < 700; round++)
        {
            int replies = 0;
            using var pod = new PodClient(new Wire(new ModelController())
            {
                ToHost = frame =>
                {
                    Assert.True(++replies < 2000, $"Round {round} never ends.");
                    byte[] fields = [.. Enumerable.Range(0, random.Next(300))
                        .Select(_ => (byte)(random.Next(3) == 0 ? random.Next(256) : 0))];
                    return replies == 1 ? frame : (RawFrame.Parse(frame) with { Payload = [0, 0, 0, 0, .. fields] }).ToBytes();
                },
            });

            Exception? error = Record.Exception(() => calls[round % calls.Length](pod));

            Assert.True(error is null or PodException, $"Round {round}: {error}");
        }
    }
}
