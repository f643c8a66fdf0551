using System;
using XorPod.Core.Platform;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>
/// A journal record in a buffer that is reused: the segment's id, the record's own offset, its length, patches to the
/// image, and a CRC. A transaction is one or more records, of which the last is marked.
/// </summary>
internal sealed class Record(IChecksum checksum, int unitBytes)
{
    private const int MaxBytes = JournalShape.MaxRecordBytes;
    private const int HeadBytes = 12;
    private const int MaxPatchBytes = MaxBytes - HeadBytes - 4;
    private const int EndsTransactionFlag = 1 << 16;
    private const int HostBlocksShift = 17;
    private const int MostHostBlocks = (1 << 14) - 1;

    public readonly byte[] Buffer = new byte[MaxBytes];

    private int _patchBytes;

    public int ChecksumOffset => HeadBytes + _patchBytes;

    public int StoredBytes => Numbers.RoundUp(ChecksumOffset + 4, unitBytes);

    public int RoomWords => ((MaxPatchBytes - _patchBytes) / 4) - 1;

    public bool EndsTransaction => (BitConverter.ToInt32(Buffer, 8) & EndsTransactionFlag) != 0;

    /// <summary>The blocks that the host changed with the transaction that this record ends.</summary>
    public int HostBlocks => (BitConverter.ToInt32(Buffer, 8) >> HostBlocksShift) & MostHostBlocks;

    /// <summary>Whether the last read found erased bytes where the record would begin.</summary>
    public bool IsErased => BitConverter.ToInt64(Buffer, 0) == -1;

    /// <summary>A count as a record stores it.</summary>
    public static int Capped(int hostBlocks) => Numbers.Min(hostBlocks, MostHostBlocks);

    public int MostStoredBytesFor(int patchBytes) =>
        Numbers.RoundUp(patchBytes + (JournalShape.RecordsFor(patchBytes) * (MaxBytes - JournalShape.LeastPatchBytes)), unitBytes);

    public void Clear() => _patchBytes = 0;

    public void AddPatch(Image image, int word, int count)
    {
        Numbers.PutWord(Buffer, ChecksumOffset, (word << 8) | (count - 1));
        image.CopyOut(word, count, Buffer, ChecksumOffset + 4);
        _patchBytes += 4 + (4 * count);
    }

    public void Finish(int segmentId, int offset, bool endsTransaction, int hostBlocks)
    {
        Numbers.PutWord(Buffer, 0, segmentId);
        Numbers.PutWord(Buffer, 4, offset);
        Numbers.PutWord(Buffer, 8, _patchBytes | (endsTransaction ? EndsTransactionFlag : 0) | (hostBlocks << HostBlocksShift));
        Array.Clear(Buffer, ChecksumOffset, StoredBytes - ChecksumOffset);
        Numbers.PutWord(Buffer, ChecksumOffset, (int)checksum.Crc32(Buffer, 0, ChecksumOffset));
    }

    /// <summary>
    /// Reads the record at an offset within one copy of a segment, and says whether it is intact. A record that does not read ends
    /// the journal, so a failure is believed only once it has repeated.
    /// </summary>
    public bool Read(SocketBank bank, Socket socket, int extentAddress, int segmentId, int offset, int endOffset)
    {
        bank.Rereads.Begin();
        for (bool isWorthTrying = offset + HeadBytes <= endOffset; isWorthTrying;)
        {
            int readBytes = HeadBytes;
            bool wasRead = bank.Read(socket, extentAddress + offset, Buffer, readBytes);
            _patchBytes = BitConverter.ToInt32(Buffer, 8) & (EndsTransactionFlag - 1);
            if (wasRead && BitConverter.ToInt32(Buffer, 0) == segmentId && BitConverter.ToInt32(Buffer, 4) == offset
                && _patchBytes <= MaxPatchBytes && _patchBytes % 4 == 0 && offset + StoredBytes <= endOffset)
            {
                readBytes = ChecksumOffset + 4;
                wasRead = bank.Read(socket, extentAddress + offset, Buffer, readBytes);
                if (wasRead && BitConverter.ToUInt32(Buffer, ChecksumOffset) == checksum.Crc32(Buffer, 0, ChecksumOffset))
                {
                    return true;
                }
            }

            isWorthTrying = !(wasRead && IsErased) && bank.Rereads.ShouldRepeat(wasRead ? checksum.Crc32(Buffer, 0, readBytes) : 0);
        }

        return false;
    }

    public void ApplyTo(Image image)
    {
        for (int offset = HeadBytes; offset < ChecksumOffset;)
        {
            uint head = BitConverter.ToUInt32(Buffer, offset);
            int word = (int)(head >> 8);
            int count = (int)(head & 0xFF) + 1;
            offset += 4 + (4 * count);
            BadMetadataException.Unless(
                offset <= ChecksumOffset && word < image.WordCount && (word % Image.ChunkWords) + count <= Image.ChunkWords
                && (!image.IsTracking || image.RoomBytes >= 4 * count));
            image.CopyIn(word, count, Buffer, offset - (4 * count));
        }
    }
}
