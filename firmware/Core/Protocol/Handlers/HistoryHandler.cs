using XorPod.Core.Protocol.Messages;

namespace XorPod.Core.Protocol.Handlers;

/// <summary>Requests about the sides of a fork or a conflict, and about the chips that could make one.</summary>
internal sealed class HistoryHandler(Pod pod) : IRequestHandler
{
    public Outcome Handle(Operation operation, MessageReader request, MessageWriter reply)
    {
        switch (operation)
        {
            case Operation.Side:
                int index = request.ReadInt32();
                return request.IsShort ? Outcome.Malformed : WriteSide(index, reply);
            case Operation.ReadSide:
                int socket = request.ReadInt32();
                int block = request.ReadInt32();
                return request.IsShort ? Outcome.Malformed : pod.ReadSide(socket, block, reply.Buffer, reply.Reserve(Pod.BlockBytes));
            case Operation.Resolve:
                int kept = request.ReadInt32();
                return request.IsShort ? Outcome.Malformed : pod.Resolve(kept);
            case Operation.Clear:
                return pod.Clear();
            default:
                return Outcome.UnknownOperation;
        }
    }

    private Outcome WriteSide(int index, MessageWriter reply)
    {
        PodSide[] sides = pod.Sides();
        if (index < 0 || index >= sides.Length)
        {
            return Outcome.OutOfRange;
        }

        SideMessage.Write(reply, sides[index]);
        return Outcome.Done;
    }
}
