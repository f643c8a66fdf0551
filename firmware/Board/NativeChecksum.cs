using System;
using XorPod.Core.Platform;
#if NANOFRAMEWORK_1_0
using Bytes = System.SpanByte;
#else
using Bytes = System.ReadOnlySpan<byte>;
#endif

namespace XorPod.Board;

/// <summary>CRC-32 from System.IO.Hashing, which the ESP32 computes in ROM.</summary>
public sealed class NativeChecksum : IChecksum
{
    /// <inheritdoc/>
    public uint Crc32(byte[] buffer, int offset, int count)
    {
        // The ESP32's native code keeps both in 16 bits, and beyond them would checksum other memory without a word.
        if (count < 1 || offset + count > short.MaxValue)
        {
            throw new ArgumentOutOfRangeException(nameof(count), "A checksum covers some of the first 32,767 bytes of a buffer.");
        }

        return System.IO.Hashing.Crc32.HashToUInt32(new Bytes(buffer, offset, count));
    }
}
