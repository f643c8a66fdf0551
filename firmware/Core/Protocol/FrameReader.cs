using System;
using XorPod.Core.Platform;

namespace XorPod.Core.Protocol;

/// <summary>
/// Finds intact frames in a stream of bytes. A frame always starts the buffer. Only after damage is the stream
/// searched byte by byte, from the second byte of the bad frame, since a good one may have run into it.
/// </summary>
internal sealed class FrameReader
{
    /// <summary>The silence after which the rest of a frame is not coming. Shorter than a host's wait for a reply.</summary>
    public const int StallMicroseconds = 200_000;

    // Fields, because the interpreter makes a call of each property.
    public long LastArrivalMicroseconds;

    /// <summary>Counts the bytes that were part of no intact frame. The owner may reset it.</summary>
    public int SkippedBytes;

    private readonly ILink _link;
    private readonly IClock _clock;
    private readonly IChecksum _checksum;
    private readonly byte[] _buffer = new byte[Frame.MaxBytes];
    private int _heldBytes;
    private int _frameBytes;
    private bool _delivered;

    public FrameReader(ILink link, IClock clock, IChecksum checksum)
    {
        _link = link;
        _clock = clock;
        _checksum = checksum;
        Payload = new MessageReader(_buffer);
    }

    public int Version => _buffer[Frame.VersionAt];

    public int Type => _buffer[Frame.TypeAt];

    public int Session => BitConverter.ToInt32(_buffer, Frame.SessionAt);

    public int Sequence => BitConverter.ToUInt16(_buffer, Frame.SequenceAt);

    public MessageReader Payload { get; }

    /// <summary>Whether the last poll stopped because no more bytes had arrived.</summary>
    public bool IsDrained { get; private set; }

    /// <summary>Takes what has arrived, but no more than about a frame's worth of noise.</summary>
    /// <returns>Whether there is a frame, which lasts until the next poll.</returns>
    public bool Poll()
    {
        if (_delivered)
        {
            _delivered = false;
            Discard(_frameBytes);
        }

        IsDrained = false;
        for (int skippedBytes = 0; skippedBytes < Frame.MaxBytes;)
        {
            if (!Fill(_frameBytes == 0 ? Frame.HeaderBytes : _frameBytes))
            {
                if (_heldBytes == 0 || _clock.NowMicroseconds - LastArrivalMicroseconds < StallMicroseconds)
                {
                    IsDrained = true;
                    return false;
                }
            }
            else if (_frameBytes == 0)
            {
                if (AcceptHeader())
                {
                    continue;
                }
            }
            else if (AcceptPayload())
            {
                return true;
            }

            skippedBytes += SkipToMagic();
        }

        return false;
    }

    private bool Fill(int wantedBytes)
    {
        while (_heldBytes < wantedBytes)
        {
            int arrived = _link.Read(_buffer, _heldBytes, wantedBytes - _heldBytes);
            if (arrived == 0)
            {
                return false;
            }

            _heldBytes += arrived;
            LastArrivalMicroseconds = _clock.NowMicroseconds;
        }

        return true;
    }

    private bool AcceptHeader()
    {
        if (_buffer[0] != Frame.FirstMagic || _buffer[1] != Frame.SecondMagic
            || _checksum.Crc32(_buffer, 0, Frame.HeaderCrcAt) != BitConverter.ToUInt32(_buffer, Frame.HeaderCrcAt))
        {
            return false;
        }

        // Of another version only the header is understood, and that is enough to refuse it.
        int payloadBytes = Version == Frame.Version ? BitConverter.ToUInt16(_buffer, Frame.LengthAt) : 0;
        _frameBytes = Frame.HeaderBytes + payloadBytes;
        return payloadBytes <= Frame.MaxPayloadBytes;
    }

    private bool AcceptPayload()
    {
        int payloadBytes = _frameBytes - Frame.HeaderBytes;
        _delivered = payloadBytes == 0
            || _checksum.Crc32(_buffer, Frame.HeaderBytes, payloadBytes) == BitConverter.ToUInt32(_buffer, Frame.PayloadCrcAt);
        Payload.Reset(Frame.HeaderBytes, payloadBytes);
        return _delivered;
    }

    private int SkipToMagic()
    {
        int start = 1;
        while (start < _heldBytes && _buffer[start] != Frame.FirstMagic)
        {
            start++;
        }

        Discard(start);
        SkippedBytes += start;
        return start;
    }

    private void Discard(int count)
    {
        _heldBytes -= count;
        _frameBytes = 0;
        if (_heldBytes > 0)
        {
            Array.Copy(_buffer, count, _buffer, 0, _heldBytes);
        }
    }
}
