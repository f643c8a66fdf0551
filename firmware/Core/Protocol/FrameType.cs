namespace XorPod.Core.Protocol;

/// <summary>The frames that a controller sends. Any lower type is a request, and is its <see cref="Operation"/>.</summary>
internal enum FrameType
{
    Reply = 0x80,

    /// <summary>Alive, and in the middle of something long.</summary>
    Working = 0x81,

    /// <summary>The request with this sequence number never arrived, but a later one did.</summary>
    Missing = 0x82,

    /// <summary>The session is not the current one, so the request was not run.</summary>
    UnknownSession = 0x83,

    /// <summary>The request has another version than this frame, and was not run.</summary>
    UnknownVersion = 0x84,
}
