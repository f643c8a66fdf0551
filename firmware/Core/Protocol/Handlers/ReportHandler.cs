using XorPod.Core.Health;
using XorPod.Core.Layouts;
using XorPod.Core.Platform;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Core.Protocol.Handlers;

/// <summary>Questions about the array. A long list comes a page at a time, from the place that the request names.</summary>
internal sealed class ReportHandler(Pod pod, IHeartbeat heartbeat) : IRequestHandler
{
    private const int LostScanBlocks = 8192;
    private const int RangeBytes = 8;

    private int _layoutTolerance;

    public Outcome Handle(Operation operation, MessageReader request, MessageWriter reply)
    {
        switch (operation)
        {
            case Operation.Status:
                StatusMessage.Write(reply, pod.Status());
                return Outcome.Done;
            case Operation.GetPolicy:
                return WritePolicy(reply);
            case Operation.Sockets or Operation.LostRanges or Operation.Events or Operation.GetLayout:
                int first = request.ReadInt32();
                if (request.IsShort)
                {
                    return Outcome.Malformed;
                }

                return first < 0 ? Outcome.OutOfRange : WritePage(operation, first, reply);
            default:
                return Outcome.UnknownOperation;
        }
    }

    private Outcome WritePage(Operation operation, int first, MessageWriter reply)
    {
        if (operation == Operation.Sockets)
        {
            return WriteSockets(first, reply);
        }

        if (pod.Layout is not { } layout)
        {
            return pod.Status().Obstacle;
        }

        return operation switch
        {
            Operation.LostRanges => WriteLostRanges(first, reply),
            Operation.Events => WriteEvents(first, reply),
            _ => WriteLayout(layout, first, reply),
        };
    }

    private Outcome WritePolicy(MessageWriter reply)
    {
        Policy? policy = pod.Policy;
        if (policy == null)
        {
            return pod.Status().Obstacle;
        }

        PolicyMessage.Write(reply, policy);
        return Outcome.Done;
    }

    private Outcome WriteSockets(int socket, MessageWriter reply)
    {
        reply.WriteInt32(pod.SocketCount);
        int list = reply.BeginRecord();
        for (; socket < pod.SocketCount && reply.RemainingBytes >= SocketMessage.MaxBytes; socket++)
        {
            SocketMessage.Write(reply, pod.Socket(socket));
            heartbeat.Beat();
        }

        reply.EndRecord(list);
        return Outcome.Done;
    }

    private Outcome WriteEvents(int first, MessageWriter reply)
    {
        int list = reply.BeginRecord();
        for (int index = 0; index < EventMessage.MaxPerReply && index <= int.MaxValue - first; index++)
        {
            PodEvent? entry = pod.Event(first + index);
            if (entry != null)
            {
                EventMessage.Write(reply, entry);
            }
        }

        reply.EndRecord(list);
        return Outcome.Done;
    }

    private Outcome WriteLostRanges(int block, MessageWriter reply)
    {
        int end = pod.SizeBlocks - block > LostScanBlocks ? block + LostScanBlocks : pod.SizeBlocks;
        int list = reply.BeginRecord();
        while (block < end && reply.RemainingBytes >= RangeBytes + 4)
        {
            int start = block;
            bool isLost = pod.IsLost(start);
            do
            {
                heartbeat.Beat();
            }
            while (++block < end && pod.IsLost(block) == isLost);

            if (isLost)
            {
                reply.WriteInt32(start);
                reply.WriteInt32(block - start);
            }
        }

        reply.EndRecord(list);
        reply.WriteInt32(block);
        return Outcome.Done;
    }

    private Outcome WriteLayout(LayoutForms layout, int offset, MessageWriter reply)
    {
        // A switch between two pages must not change the order of the forms.
        if (offset == 0 && layout.HasOtherPair)
        {
            _layoutTolerance = pod.Status().TargetTolerance;
        }

        var whole = new MessageWriter(new byte[LayoutMessage.MaxBytesOf(layout)]);
        LayoutMessage.Write(whole, layout, _layoutTolerance);
        LayoutMessage.WriteOtherForm(whole, layout, _layoutTolerance);
        int count = whole.Position - offset;
        if (count < 0)
        {
            return Outcome.OutOfRange;
        }

        reply.WriteInt32(whole.Position);
        int piece = reply.BeginRecord();
        reply.WriteBytes(whole.Buffer, offset, count > Frame.BlockBytes ? Frame.BlockBytes : count);
        reply.EndRecord(piece);
        return Outcome.Done;
    }
}
