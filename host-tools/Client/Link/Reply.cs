using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.Client.Link;

/// <summary>A controller's answer: its code, and the fields after the code.</summary>
internal sealed record Reply(Outcome Code, byte[] Payload)
{
    /// <summary>A refusal as a controller would make it, with no detail.</summary>
    public static Reply Refusing(Outcome code) => new(code, new byte[sizeof(long)]);

    public MessageReader Fields() => new(Payload);
}
