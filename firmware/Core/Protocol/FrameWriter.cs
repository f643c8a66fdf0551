using XorPod.Core.Platform;

namespace XorPod.Core.Protocol;

/// <summary>Builds one frame at a time in a buffer of its own, and sends it with one write.</summary>
internal sealed class FrameWriter(ILink link, IChecksum checksum, int maxPayloadBytes)
{
    private readonly MessageWriter _message = new(new byte[Frame.HeaderBytes + maxPayloadBytes]);

    /// <summary>Starts a frame with an empty payload.</summary>
    public MessageWriter Begin()
    {
        _message.Position = Frame.HeaderBytes;
        return _message;
    }

    /// <summary>Sends the payload written since <see cref="Begin"/>, which stays in place to be sent again.</summary>
    public void Send(int type, int session, int sequence)
    {
        MessageWriter header = _message;
        byte[] frame = header.Buffer;
        int frameBytes = header.Position;
        int payloadBytes = frameBytes - Frame.HeaderBytes;

        frame[0] = Frame.FirstMagic;
        frame[1] = Frame.SecondMagic;
        frame[Frame.VersionAt] = Frame.Version;
        frame[Frame.TypeAt] = (byte)type;
        header.Position = Frame.SessionAt;
        header.WriteInt32(session);
        header.WriteInt32(sequence | (payloadBytes << 16));
        header.WriteInt32(payloadBytes == 0 ? 0 : (int)checksum.Crc32(frame, Frame.HeaderBytes, payloadBytes));
        header.WriteInt32((int)checksum.Crc32(frame, 0, Frame.HeaderCrcAt));
        header.Position = frameBytes;
        link.Write(frame, 0, frameBytes);
    }
}
