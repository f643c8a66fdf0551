using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.Client.Tests.Protocol;

/// <summary>A host that sends exactly the frames that a test tells it to.</summary>
internal sealed class RawHost
{
    private readonly IFarEnd _farEnd;
    private int _nextSequence;

    public RawHost(IFarEnd farEnd, int nonce = 7)
    {
        _farEnd = farEnd;
        Session = Assert.Single(Send(new RawFrame((int)Operation.Hello, nonce, 0, []))).Field(1);
    }

    public int Session { get; }

    /// <summary>Sends one frame, and gives all that comes back until the far end has read it.</summary>
    public RawFrame[] Send(RawFrame frame)
    {
        _farEnd.Link.Deliver(frame.ToBytes());
        while (_farEnd.Link.WaitingBytes > 0)
        {
            _farEnd.Step();
        }

        RawFrame[] answers = [.. _farEnd.Link.Sent.Select(RawFrame.Parse)];
        _farEnd.Link.Sent.Clear();
        return answers;
    }

    public RawFrame[] Send(Operation operation, int sequence, params int[] fields) =>
        Send(new RawFrame((int)operation, Session, sequence, RawFrame.Fields(fields)));

    /// <summary>Sends the next request in order, again while the answer is Busy, and gives its reply.</summary>
    public RawFrame Ask(int operation, byte[] payload)
    {
        for (int attempt = 0; attempt < 100; attempt++)
        {
            RawFrame reply =
                Assert.Single(Send(new RawFrame(operation, Session, _nextSequence++, payload)), frame => frame.Type != RawFrame.Working);
            Assert.Equal(RawFrame.Reply, reply.Type);
            if (reply.Field(0) != (int)Outcome.Busy)
            {
                return reply;
            }
        }

        throw new InvalidOperationException($"Operation {operation:X2} stays busy.");
    }
}
