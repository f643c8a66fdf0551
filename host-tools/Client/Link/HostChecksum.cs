using XorPod.Core.Platform;

namespace XorPod.Client.Link;

internal sealed class HostChecksum : IChecksum
{
    public uint Crc32(byte[] buffer, int offset, int count) => System.IO.Hashing.Crc32.HashToUInt32(buffer.AsSpan(offset, count));
}
