using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.Client.Link;

/// <summary>A controller's answer: its code, and the fields after the code.</summary>
internal sealed record Reply(Outcome Code, byte[] Payload)
{
    public MessageReader Fields() => new(Payload);
}
