using XorPod.Core.Protocol;

namespace XorPod.Client.Link;

/// <summary>Puts a controller's refusals into words.</summary>
internal static class Refusals
{
    public static PodRefusedException Of(Reply reply) => Of(reply.Code, reply.Fields().ReadInt64());

    public static PodRefusedException Of(ReplyCode code, long shortfallBytes = 0) =>
        new(code, Explain(code, shortfallBytes)) { ShortfallBytes = shortfallBytes };

    private static string Explain(ReplyCode code, long shortfallBytes) => code switch
    {
        ReplyCode.Unformatted => "The chips hold no array. Make one with 'xorpod format'.",
        ReplyCode.OutOfRange => "A block, socket or setting is out of range. 'xorpod status' shows the array's size and sockets.",
        ReplyCode.Full => $"The array is full. Free {(shortfallBytes > 0 ? $"{shortfallBytes} bytes" : "some space")} with 'xorpod trim'.",
        ReplyCode.DataLost => "More chips have failed than the layout can make up for. Put back any missing chips, and run 'xorpod status'.",
        ReplyCode.UnknownOperation => "The controller's firmware does not know this request. Update the firmware.",
        ReplyCode.Malformed => "The controller could not make sense of the request. Check that xorpod and the firmware are of the same release.",
        _ => $"The controller refused the request ({code}).",
    };
}
