using XorPod.Client.Link;
using XorPod.Core;
using XorPod.Core.Platform;
using XorPod.Core.Protocol;

namespace XorPod.Client.Tests.Protocol;

/// <summary>The firmware's session layer over a plain byte array, which notes each request that reaches it.</summary>
internal sealed class ModelController : IFarEnd, IRequestHandler
{
    public const int UsualBufferBytes = 16_384;

    private const int BlockBytes = PodClient.BlockBytes;

    private readonly byte[] _current;
    private readonly int _bufferBytes;

    public ModelController(int blocks = 32, int bufferBytes = UsualBufferBytes)
    {
        _current = new byte[blocks * BlockBytes];
        _bufferBytes = bufferBytes;
        Durable = new byte[_current.Length];
        Reset();
    }

    public QueueLink Link { get; private set; }

    public IClock Clock { get; } = new ManualClock();

    public Responder Responder { get; private set; }

    public byte[] Durable { get; }

    public int ArrayId { get; set; } = 1;

    /// <summary>Each request that ran, with its first field.</summary>
    public List<(Operation Operation, int First)> Ran { get; } = [];

    /// <summary>Asked before each request. Anything but Done is the answer.</summary>
    public Func<Operation, Outcome> Refusal { get; set; } = _ => Outcome.Done;

    public bool Step() => Responder.Step();

    /// <summary>Loses the session, the line's buffers and what was not flushed, apart from the blocks that happened to be stored.</summary>
    public void Reset(Func<int, bool>? wasStored = null)
    {
        for (int at = 0; at < _current.Length; at += BlockBytes)
        {
            (byte[] from, byte[] to) = wasStored?.Invoke(at / BlockBytes) == true ? (_current, Durable) : (Durable, _current);
            Array.Copy(from, at, to, at, BlockBytes);
        }

        // The same entropy at every start is the worst that a board can do.
        Link = new QueueLink(_bufferBytes);
        Responder = new Responder(Link, Clock, new HostChecksum(), this, entropy: 1);
    }

    public Outcome Handle(Operation operation, MessageReader request, MessageWriter reply)
    {
        if (Refusal(operation) is not Outcome.Done and var refusal)
        {
            reply.WriteInt64(0);
            return refusal;
        }

        int first = request.ReadInt32();
        Ran.Add((operation, first));
        switch (operation)
        {
            case Operation.Volume:
                reply.WriteInt32(ArrayId);
                reply.WriteInt32(_current.Length / BlockBytes);
                break;
            case Operation.Read:
                reply.WriteBytes(_current, first * BlockBytes, BlockBytes);
                break;
            case Operation.Write:
                Array.Copy(request.Buffer, request.Take(BlockBytes), _current, first * BlockBytes, BlockBytes);
                break;
            case Operation.Trim:
                Array.Clear(_current, first * BlockBytes, request.ReadInt32() * BlockBytes);
                break;
            case Operation.Flush:
                _current.CopyTo(Durable, 0);
                break;
        }

        return Outcome.Done;
    }
}
