using System;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Core.Protocol.Handlers;

/// <summary>
/// Gathers a format plan from its pieces, and carries it out. Each piece names the plan, so that the pieces of two
/// hosts behind one control server cannot mix.
/// </summary>
internal sealed class FormatHandler(Pod pod, int heapBytes) : IRequestHandler
{
    private byte[]? _staged;
    private int _stagedBytes;
    private int _planId;

    public Outcome Handle(Operation operation, MessageReader request, MessageWriter reply) => operation switch
    {
        Operation.StagePlan => Stage(request),
        Operation.Format => Format(request),
        _ => Outcome.UnknownOperation,
    };

    private Outcome Stage(MessageReader request)
    {
        int planId = request.ReadInt32();
        int totalBytes = request.ReadInt32();
        int offset = request.ReadInt32();
        int count = request.ReadUInt16();
        int start = request.Take(count);
        if (request.IsShort)
        {
            return Outcome.Malformed;
        }

        if (offset == 0)
        {
            _staged = null;
            if (totalBytes < 1 || totalBytes > PlanMessage.MaxBytes || totalBytes > heapBytes / 4)
            {
                return Outcome.Invalid;
            }

            _staged = new byte[totalBytes];
            _stagedBytes = 0;
            _planId = planId;
        }

        if (_staged == null || planId != _planId || offset != _stagedBytes || count > _staged.Length - offset)
        {
            return Outcome.Malformed;
        }

        Array.Copy(request.Buffer, start, _staged, offset, count);
        _stagedBytes += count;
        return Outcome.Done;
    }

    private Outcome Format(MessageReader request)
    {
        if (request.ReadInt32() != _planId || request.IsShort || _staged == null || _stagedBytes < _staged.Length)
        {
            return Outcome.Malformed;
        }

        FormatPlan? plan = PlanMessage.Read(new MessageReader(_staged));
        _staged = null;
        return plan == null ? Outcome.Invalid : pod.Format(plan);
    }
}
