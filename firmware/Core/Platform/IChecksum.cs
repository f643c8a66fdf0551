namespace XorPod.Core.Platform;

/// <summary>The native CRC-32, which on nanoFramework lives outside the class library that Core builds on.</summary>
public interface IChecksum
{
    /// <summary>The zlib CRC-32 of one or more bytes that end within the first 32,767 of the buffer.</summary>
    uint Crc32(byte[] buffer, int offset, int count);
}
