using System;

namespace XorPod.Core.Store.Tables;

/// <summary>
/// All of an array's metadata as one run of 32-bit words, which remembers what has changed since the last commit.
/// The words are kept as bytes so that they move to and from the chips by native copies.
///
/// The changes always fit one commit. Those that correctness depends on use <see cref="Set"/>: they pass the gate, which keeps
/// room for them. Counters and events use <see cref="SetIfRoom"/>, at any time, and have an allowance of their own.
/// </summary>
internal sealed class Image
{
    public const int ChunkWords = 256;
    public const int ChunkBytes = ChunkWords * 4;

    /// <summary>A changed word that starts a patch of its own.</summary>
    public const int LoneWordBytes = 8;

    private const int PageShift = 12;
    private const int PageMask = (1 << PageShift) - 1;

    public readonly Invariant Invariant = new();
    public readonly int WordCount;

    /// <summary>The changed words, in the order in which they first changed.</summary>
    public readonly int[] ChangedWords;
    public int ChangedCount;
    public int ChangedBytes;

    /// <summary>Off while the image is first filled, by format or by replay.</summary>
    public bool IsTracking;

    /// <summary>The gate's to set and to clear.</summary>
    public bool IsUnlocked;

    /// <summary>Whether the changes hold an event or a count that should not wait for the host's next flush.</summary>
    public bool HasNews;
    public int AllowanceBytes;

    private readonly byte[][] _pages;
    private readonly bool[] _chunkIsUsed;
    private readonly byte[] _changedBits;
    private readonly int[] _otherValues;
    private readonly int _commitBytes;
    private int _allowanceUsedBytes;

    public Image(JournalShape shape)
    {
        WordCount = shape.ImageChunks * ChunkWords;
        _commitBytes = shape.CommitBytes;
        _pages = new byte[Numbers.DivideUp(WordCount, 1 << PageShift)][];
        for (int page = 0; page < _pages.Length; page++)
        {
            _pages[page] = new byte[4 * Numbers.Min(1 << PageShift, WordCount - (page << PageShift))];
        }

        _chunkIsUsed = new bool[shape.ImageChunks];
        _changedBits = new byte[WordCount / 8];
        ChangedWords = new int[shape.CommitBytes / 4];
        _otherValues = new int[shape.CommitBytes / 4];
    }

    public int RoomBytes => _commitBytes - ChangedBytes;

    public static int HeapBytes(JournalShape shape) => (shape.ImageChunks * (ChunkBytes + (ChunkWords / 8) + 4)) + (2 * shape.CommitBytes);

    public static bool Continues(int previousWord, int word) => word == previousWord + 1 && word % ChunkWords != 0;

    public int Get(int word) => BitConverter.ToInt32(_pages[word >> PageShift], (word & PageMask) << 2);

    public void Set(int word, int value)
    {
        Invariant.Audit(IsUnlocked || !IsTracking || Get(word) == value, Rule.ChangesPassTheGate);
        Put(word, value);
    }

    public bool HasAllowanceFor(int words) =>
        !IsTracking || Numbers.Min(AllowanceBytes - _allowanceUsedBytes, RoomBytes) >= words * LoneWordBytes;

    public bool SetIfRoom(int word, int value)
    {
        if (!HasAllowanceFor(1) && (_changedBits[word >> 3] & (1 << (word & 7))) == 0)
        {
            return false;
        }

        int before = ChangedBytes;
        Put(word, value);
        _allowanceUsedBytes += ChangedBytes - before;
        return true;
    }

    /// <summary>False for a chunk that is known to be all zeros.</summary>
    public bool ChunkIsUsed(int chunk) => _chunkIsUsed[chunk];

    /// <summary>Copies out words that lie within one chunk.</summary>
    public void CopyOut(int word, int count, byte[] buffer, int offset) =>
        Array.Copy(_pages[word >> PageShift], (word & PageMask) << 2, buffer, offset, count * 4);

    /// <summary>Copies in words that lie within one chunk.</summary>
    public void CopyIn(int word, int count, byte[] buffer, int offset)
    {
        if (!IsTracking)
        {
            _chunkIsUsed[word / ChunkWords] = true;
            Array.Copy(buffer, offset, _pages[word >> PageShift], (word & PageMask) << 2, count * 4);
            return;
        }

        for (int index = 0; index < count; index++)
        {
            Put(word + index, BitConverter.ToInt32(buffer, offset + (4 * index)));
        }
    }

    /// <summary>Exchanges the current values for those of the last commit. A second call changes back.</summary>
    public void SwapWithCommitted()
    {
        for (int index = 0; index < ChangedCount; index++)
        {
            int word = ChangedWords[index];
            int value = Get(word);
            Numbers.PutWord(_pages[word >> PageShift], (word & PageMask) << 2, _otherValues[index]);
            _otherValues[index] = value;
        }
    }

    public void MarkCommitted()
    {
        for (int index = 0; index < ChangedCount; index++)
        {
            _changedBits[ChangedWords[index] >> 3] = 0;
        }

        ChangedCount = ChangedBytes = _allowanceUsedBytes = 0;
        HasNews = false;
    }

    private void Put(int word, int value)
    {
        byte[] page = _pages[word >> PageShift];
        int offset = (word & PageMask) << 2;
        int old = BitConverter.ToInt32(page, offset);
        if (old == value)
        {
            return;
        }

        if (IsTracking && (_changedBits[word >> 3] & (1 << (word & 7))) == 0)
        {
            Track(word, old);
        }

        _chunkIsUsed[word / ChunkWords] = true;
        Numbers.PutWord(page, offset, value);
    }

    private void Track(int word, int old)
    {
        int cost = ChangedCount > 0 && Continues(ChangedWords[ChangedCount - 1], word) ? 4 : LoneWordBytes;
        if (cost > _commitBytes - ChangedBytes)
        {
            // Tested first, to keep a call out of the cost of each block.
            Invariant.That(false, Rule.ChangesFitOneCommit);
        }

        _changedBits[word >> 3] |= (byte)(1 << (word & 7));
        ChangedBytes += cost;
        ChangedWords[ChangedCount] = word;
        _otherValues[ChangedCount++] = old;
    }
}
