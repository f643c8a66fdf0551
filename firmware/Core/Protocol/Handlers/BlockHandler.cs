namespace XorPod.Core.Protocol.Handlers;

/// <summary>Requests about the volume's blocks. A block goes between the frame and the pod without a copy.</summary>
internal sealed class BlockHandler(Pod pod) : IRequestHandler
{
    public Outcome Handle(Operation operation, MessageReader request, MessageWriter reply) => operation switch
    {
        Operation.Read => Read(request, reply),
        Operation.Write => Write(request),
        Operation.Flush => pod.Flush(),
        Operation.Trim or Operation.CountUsed => HandleRange(operation, request, reply),
        Operation.Volume => Describe(reply),
        _ => Outcome.UnknownOperation,
    };

    private Outcome Read(MessageReader request, MessageWriter reply)
    {
        int block = request.ReadInt32();
        return request.IsShort ? Outcome.Malformed : pod.Read(block, reply.Buffer, reply.Reserve(Pod.BlockBytes));
    }

    private Outcome Write(MessageReader request)
    {
        int block = request.ReadInt32();
        int start = request.Take(Pod.BlockBytes);
        return request.IsShort ? Outcome.Malformed : pod.Write(block, request.Buffer, start);
    }

    private Outcome HandleRange(Operation operation, MessageReader request, MessageWriter reply)
    {
        int firstBlock = request.ReadInt32();
        int count = request.ReadInt32();
        if (request.IsShort)
        {
            return Outcome.Malformed;
        }

        if (operation == Operation.Trim)
        {
            return pod.Trim(firstBlock, count);
        }

        if (firstBlock < 0 || count < 0 || count > pod.SizeBlocks - firstBlock)
        {
            return Outcome.OutOfRange;
        }

        reply.WriteInt32(pod.CountUsed(firstBlock, count));
        return Outcome.Done;
    }

    private Outcome Describe(MessageWriter reply)
    {
        PodStatus status = pod.Status();
        reply.WriteInt32(status.ArrayId);
        reply.WriteInt32(status.SizeBlocks);
        return pod.Layout == null ? status.Obstacle : Outcome.Done;
    }
}
