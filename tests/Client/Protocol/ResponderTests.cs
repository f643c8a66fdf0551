using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.Client.Tests.Protocol;

/// <summary>The controller's end of a session, against frames made by hand.</summary>
public sealed class ResponderTests
{
    private readonly ModelController _controller = new();
    private readonly RawHost _host;

    public ResponderTests() => _host = new RawHost(_controller);

    [Theory]
    [InlineData(0, 4)]
    [InlineData(2, 0)]
    [InlineData(2, 60_000)]
    public void A_request_of_another_version_is_refused_and_not_run(int version, int payloadBytes)
    {
        byte[] header = new RawFrame((int)Operation.Evict, _host.Session, 0, new byte[payloadBytes], version).ToBytes()[..20];
        _controller.Link.Deliver(header);
        _controller.Step();

        var notice = RawFrame.Parse(_controller.Link.Sent.Dequeue());
        Assert.Equal((RawFrame.UnknownVersion, 1, _host.Session), (notice.Type, notice.Version, notice.Session));
        Assert.Empty(_controller.Ran);
        Assert.Equal(RawFrame.Reply, Assert.Single(_host.Send(Operation.Evict, 0, 1)).Type);
    }

    [Fact]
    public void A_repeated_request_gets_its_own_answer_and_takes_effect_once()
    {
        _controller.Refusal = operation => operation == Operation.Scrub ? Outcome.NoSpare : Outcome.Done;
        Operation OperationOf(int sequence) => sequence % 3 == 0 ? Operation.Scrub : Operation.Evict;
        int[] Codes() => [.. Enumerable.Range(0, Frame.WindowRequests)
            .Select(sequence => Assert.Single(_host.Send(OperationOf(sequence), sequence, sequence)).Field(0))];
        int[] first = Codes();
        _controller.Refusal = _ => Outcome.Done;

        Assert.Equal([16, 0, 0, 16, 0, 0, 16, 0], first);
        Assert.Equal(first, Codes());
        Assert.Equal([1, 2, 4, 5, 7], _controller.Ran.Select(request => request.First));
    }

    [Fact]
    public void A_repeated_read_brings_its_block_again()
    {
        _controller.Durable[PodClient.BlockBytes] = 0x5A;
        _controller.Reset();
        var host = new RawHost(_controller);
        RawFrame first = Assert.Single(host.Send(Operation.Read, 0, 1));
        host.Send(Operation.Read, 1, 2);

        Assert.Equal(0x5A, first.Payload[4]);
        Assert.Equal(first.Payload, Assert.Single(host.Send(Operation.Read, 0, 1)).Payload);
    }

    [Fact]
    public void A_request_older_than_the_window_is_never_run_again()
    {
        for (int sequence = 0; sequence <= Frame.WindowRequests; sequence++)
        {
            _host.Send(Operation.Evict, sequence, sequence);
        }

        Assert.DoesNotContain(_host.Send(Operation.Evict, 0, 0), frame => frame.Type == RawFrame.Reply);
        Assert.Equal(Frame.WindowRequests + 1, _controller.Ran.Count);
    }

    [Fact]
    public void After_a_gap_nothing_runs_and_the_gap_is_named_once()
    {
        _host.Send(Operation.Evict, 0, 0);
        RawFrame notice = Assert.Single(_host.Send(Operation.Evict, 2, 2));

        Assert.Equal((RawFrame.Missing, 1), (notice.Type, notice.Sequence));
        Assert.Empty(_host.Send(Operation.Evict, 3, 3));
        Assert.Single(_controller.Ran);
    }

    [Fact]
    public void Sequence_numbers_wrap_around()
    {
        for (int sequence = 0; sequence < 65_538; sequence++)
        {
            _host.Send(Operation.Scrub, sequence);
        }

        Assert.Equal(RawFrame.Reply, Assert.Single(_host.Send(Operation.Scrub, 65_534)).Type);
        Assert.Equal(65_538, _controller.Ran.Count);
    }

    [Fact]
    public void A_repeated_hello_keeps_the_session_and_a_new_one_ends_it()
    {
        _host.Send(Operation.Evict, 0, 0);
        Assert.Equal(_host.Session, new RawHost(_controller).Session);
        _host.Send(Operation.Evict, 0, 0);

        Assert.NotEqual(_host.Session, new RawHost(_controller, nonce: 8).Session);
        Assert.Equal(RawFrame.UnknownSession, Assert.Single(_host.Send(Operation.Evict, 0, 0)).Type);
        Assert.Single(_controller.Ran);
    }

    [Fact]
    public void After_a_reset_no_request_runs_until_a_hello()
    {
        _controller.Reset();

        Assert.Equal(RawFrame.UnknownSession, Assert.Single(_host.Send(Operation.Flush, 0)).Type);
        Assert.Equal(RawFrame.UnknownSession, Assert.Single(_host.Send(new RawFrame((int)Operation.Flush, Frame.NoSession, 0, []))).Type);
        Assert.Empty(_controller.Ran);
    }

    [Fact]
    public void Its_own_frames_on_an_echoing_line_are_ignored() =>
        Assert.Empty(_host.Send(Assert.Single(_host.Send(Operation.Flush, 0)) with { Sequence = 1 }));

    [Fact]
    public void A_long_request_sends_signs_of_life()
    {
        _controller.Refusal = _ =>
        {
            for (int millisecond = 0; millisecond < 1000; millisecond++)
            {
                _controller.Clock.Wait(1000);
                _controller.Responder.Beat();
            }

            return Outcome.Done;
        };

        Assert.Equal(
            [.. Enumerable.Repeat(RawFrame.Working, 5), RawFrame.Reply],
            _host.Send(Operation.Flush, 0).Select(frame => frame.Type));
    }
}
