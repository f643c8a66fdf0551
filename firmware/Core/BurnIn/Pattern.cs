using System;
using XorPod.Core.Chips;
using XorPod.Core.Store;

namespace XorPod.Core.BurnIn;

/// <summary>
/// The bytes that burn-in puts in one chunk of a chip: a tag that names the socket and the address, then a short run
/// repeated by native copies. Keys that differ in their lowest bit alone give opposite bytes, tags included.
/// </summary>
internal sealed class Pattern
{
    /// <summary>All ones and no tag, as after an erase.</summary>
    public const int BlankKey = 0;
    public const int TagBytes = 16;
    public const int TagSocketAt = 4;
    public const int TagAddressAt = 8;
    public const int PlainChunkBytes = 4096;

    // A prime, so that no broken address line maps the run onto itself.
    private const int RunBytes = 61;

    public readonly byte[] Buffer;

    private readonly byte[] _runs = new byte[2 * RunBytes];
    private int _key;

    public Pattern(byte[] buffer)
    {
        Buffer = buffer;
        for (int index = 0; index < RunBytes; index++)
        {
            _runs[index] = (byte)Numbers.Id(RunBytes, index);
            _runs[RunBytes + index] = (byte)~_runs[index];
        }
    }

    public static int ChunkBytesOf(ChipPart part) => part.ProgramUnitBytes > 1 ? part.ProgramUnitBytes : PlainChunkBytes;

    public void Choose(int key)
    {
        _key = key;
        int filled = RunBytes;
        if (key == BlankKey)
        {
            Buffer[0] = 0xFF;
            filled = 1;
        }
        else
        {
            int start = (key & 1) * RunBytes;
            int turn = ((key >> 1) & int.MaxValue) % RunBytes;
            Array.Copy(_runs, start + turn, Buffer, 0, RunBytes - turn);
            Array.Copy(_runs, start, Buffer, RunBytes - turn, turn);
        }

        for (; filled < Buffer.Length; filled *= 2)
        {
            Array.Copy(Buffer, 0, Buffer, filled, Numbers.Min(filled, Buffer.Length - filled));
        }
    }

    /// <summary>Takes given bytes for part of the chunk, with no tag.</summary>
    public void Hold(byte[] source, int offset, int count, int offsetInChunk)
    {
        _key = BlankKey;
        Array.Copy(source, offset, Buffer, offsetInChunk, count);
    }

    public void Tag(int socket, int chunkAddress)
    {
        if (_key != BlankKey)
        {
            int flip = -(_key & 1);
            Numbers.PutWord(Buffer, 0, (_key >> 1) ^ flip);
            Numbers.PutWord(Buffer, TagSocketAt, socket ^ flip);
            Numbers.PutWord(Buffer, TagAddressAt, chunkAddress ^ flip);
            Numbers.PutWord(Buffer, TagBytes - 4, Numbers.Id(socket, chunkAddress) ^ flip);
        }
    }
}
