using XorPod.Core.Health;

namespace XorPod.Core.Protocol.Messages;

/// <summary>The policy on the wire. New fields go last.</summary>
internal static class PolicyMessage
{
    public static void Write(MessageWriter fields, Policy policy)
    {
        fields.WriteInt32(policy.WearPercent);
        fields.WriteInt32(policy.Failures);
        fields.WriteInt32(policy.WindowHours);
        fields.WriteInt32(policy.Errors);
        fields.WriteInt32(policy.EraseTimePercent);
        fields.WriteInt32(policy.ScrubHours);
    }

    public static Policy Read(MessageReader fields) => new()
    {
        WearPercent = fields.ReadInt32(),
        Failures = fields.ReadInt32(),
        WindowHours = fields.ReadInt32(),
        Errors = fields.ReadInt32(),
        EraseTimePercent = fields.ReadInt32(),
        ScrubHours = fields.ReadInt32(),
    };
}
