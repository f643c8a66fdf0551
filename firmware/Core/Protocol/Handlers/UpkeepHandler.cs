using XorPod.Core.Health;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Core.Protocol.Handlers;

/// <summary>Requests that start background work or change a setting.</summary>
internal sealed class UpkeepHandler(Pod pod) : IRequestHandler
{
    public Outcome Handle(Operation operation, MessageReader request, MessageWriter reply)
    {
        switch (operation)
        {
            case Operation.Scrub:
                return pod.Scrub();
            case Operation.SetTolerance:
                int tolerance = request.ReadInt32();
                return request.IsShort ? Outcome.Malformed : pod.SetTolerance(tolerance);
            case Operation.Rebuild:
                bool acceptLoss = request.ReadBool();
                return request.IsShort ? Outcome.Malformed : pod.Rebuild(acceptLoss);
            case Operation.SetPolicy:
                Policy policy = PolicyMessage.Read(request);
                return request.IsShort ? Outcome.Malformed : pod.SetPolicy(policy);
            case Operation.AddSpare:
                int spare = request.ReadInt32();
                bool overwrite = request.ReadBool();
                return request.IsShort ? Outcome.Malformed : pod.AddSpare(spare, overwrite);
            case Operation.Evict:
                int member = request.ReadInt32();
                return request.IsShort ? Outcome.Malformed : pod.Evict(member);
            case Operation.LogAdvice:
                int advised = request.ReadInt32();
                int detail = request.ReadInt32();
                return request.IsShort ? Outcome.Malformed : pod.Log(EventKind.Advice, advised, detail);
            default:
                return Outcome.UnknownOperation;
        }
    }
}
