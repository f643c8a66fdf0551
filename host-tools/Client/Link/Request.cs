using XorPod.Core.Protocol;

namespace XorPod.Client.Link;

/// <summary>A request, and how far it has got.</summary>
internal sealed class Request(Operation operation, byte[] payload)
{
    public Operation Operation { get; } = operation;

    public byte[] Payload { get; } = payload;

    public int FrameBytes => Frame.HeaderBytes + Payload.Length;

    public int Sequence { get; set; }

    /// <summary>How often it has been sent under its present sequence number.</summary>
    public int Sends { get; set; }

    public Reply? Reply { get; set; }

    public static Request Of(Operation operation, Action<MessageWriter>? writeFields = null)
    {
        var fields = new MessageWriter(new byte[Frame.MaxPayloadBytes]);
        writeFields?.Invoke(fields);
        return new Request(operation, fields.Buffer[..fields.Position]);
    }
}
