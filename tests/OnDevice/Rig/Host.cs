using System;
using XorPod.Board;
using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.OnDevice;

/// <summary>A controller on a <see cref="RamBoard"/>, and just enough of a host to hold a session with it.</summary>
internal sealed class Host
{
    private const int Nonce = 0x5EED;

    private readonly FrameWriter _requests;
    private readonly FrameReader _replies;

    /// <param name="board">The chips.</param>
    /// <param name="frames">How many full frames the line holds in each direction.</param>
    public Host(RamBoard board, int frames)
    {
        Line = new MemoryLink(frames * Frame.MaxBytes);
        Controller = new Controller(board.Boot(), Line);
        _requests = new FrameWriter(Line.OtherEnd, new NativeChecksum(), Frame.MaxPayloadBytes);
        _replies = new FrameReader(Line.OtherEnd, board, new NativeChecksum());
        Session = Nonce;
        Send(Operation.Hello);
        Serve();
        Session = Receive().ReadInt32();
        Sequence = 0;
    }

    public Controller Controller { get; }

    /// <summary>The controller's end of the line.</summary>
    public MemoryLink Line { get; }

    public int Session { get; set; }

    /// <summary>The number of the next request.</summary>
    public int Sequence { get; set; }

    public void Send(Operation operation)
    {
        _requests.Begin();
        Finish(operation);
    }

    public void Send(Operation operation, byte[] payload)
    {
        _requests.Begin().WriteBytes(payload, 0, payload.Length);
        Finish(operation);
    }

    public void SendRead(int block)
    {
        _requests.Begin().WriteInt32(block);
        Finish(Operation.Read);
    }

    public void SendWrite(int block, byte[] data)
    {
        MessageWriter request = _requests.Begin();
        request.WriteInt32(block);
        request.WriteBytes(data, 0, Pod.BlockBytes);
        Finish(Operation.Write);
    }

    /// <summary>Steps the controller until it has taken all that was sent.</summary>
    public void Serve()
    {
        while (!Line.IsDrained)
        {
            Controller.Step();
        }
    }

    /// <summary>The type of the next frame that is more than a sign of life.</summary>
    public FrameType NextFrame()
    {
        while (_replies.Poll())
        {
            if (_replies.Type != (int)FrameType.Working)
            {
                return (FrameType)_replies.Type;
            }
        }

        throw new InvalidOperationException("The controller sent nothing.");
    }

    /// <summary>The next frame, which must be a reply that reports success, from its second field on.</summary>
    public MessageReader Receive()
    {
        RamBoard.Require(NextFrame() == FrameType.Reply ? (Outcome)_replies.Payload.ReadInt32() : Outcome.Malformed, "A request");
        return _replies.Payload;
    }

    /// <summary>Whether the next reply carries this block.</summary>
    public bool Receives(byte[] block)
    {
        MessageReader reply = Receive();
        return Pattern.Matches(block, reply.Buffer, reply.Take(Pod.BlockBytes));
    }

    private void Finish(Operation operation) => _requests.Send((int)operation, Session, Sequence++);
}
