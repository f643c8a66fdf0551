namespace XorPod.Core.Protocol;

/// <summary>
/// The frame of docs/protocol.md. The header has a checksum of its own, so that a damaged length stalls nobody, and
/// it holds the payload's checksum, so that it never passes with the payload of another frame.
/// </summary>
internal static class Frame
{
    public const byte FirstMagic = 0xD7;
    public const byte SecondMagic = 0x58;
    public const byte Version = 1;

    public const int VersionAt = 2;
    public const int TypeAt = 3;
    public const int SessionAt = 4;
    public const int SequenceAt = 8;
    public const int LengthAt = 10;
    public const int PayloadCrcAt = 12;
    public const int HeaderCrcAt = 16;
    public const int HeaderBytes = 20;

    public const int BlockBytes = 4096;
    public const int MaxPayloadBytes = BlockBytes + 64;
    public const int MaxBytes = HeaderBytes + MaxPayloadBytes;

    /// <summary>How far a host may run ahead of its oldest unanswered request. A power of two.</summary>
    public const int WindowRequests = 8;

    public const int SequenceMask = 0xFFFF;
    public const int NoSession = 0;
}
