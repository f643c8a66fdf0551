using System;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Data;

/// <summary>
/// The head of the log: the one open group, and the band that is being gathered for it in memory.
///
/// Invariants: a gathered block is newer than the slot that the map names. A group that was open at a power cut is
/// never written again, since its next band may be torn.
/// </summary>
internal sealed class Log(SocketBank bank, ArrayTables tables, Placer placer, GroupOpener opener, BandWriter writer)
{
    public const int NoGroup = -1;
    public const int NotGathered = -1;

    private const int DeadBlock = -1;
    private const int SealAttempts = 4;

    /// <summary>Set while the gathered band holds the last blocks of a collection.</summary>
    public bool EndsCollection;

    private readonly byte[][] _cells = SlotBuffers.Allocate(tables.Geometry.Cells);
    private readonly int[] _blocks = new int[tables.Low.Layout.DataCells.Length];
    private readonly int _bands = tables.Geometry.Bands;
    private Form _form = tables.Low;
    private int[] _dataCells = tables.Low.Layout.DataCells;
    private int _count;

    public int Group { get; private set; } = NoGroup;

    public int NextBand { get; private set; }

    /// <summary>Gathered blocks that the map does not count as used yet.</summary>
    public int NewBlocks { get; private set; }

    public bool IsEmpty => _count == 0;

    public bool BandIsFull => _count == _dataCells.Length;

    public bool HasRoom => _count == 0 ? Group != NoGroup : _count < _dataCells.Length;

    public int RoomBlocks => Group == NoGroup ? 0 : ((_bands - NextBand) * _dataCells.Length) - _count;

    public int IndexOf(int block)
    {
        int[] blocks = _blocks;
        for (int index = _count - 1; index >= 0; index--)
        {
            if (blocks[index] == block)
            {
                return index;
            }
        }

        return NotGathered;
    }

    public void CopyOut(int index, byte[] buffer, int offset) => Array.Copy(_cells[_dataCells[index]], 0, buffer, offset, Pod.BlockBytes);

    public void Replace(int index, byte[] buffer, int offset) => Array.Copy(buffer, offset, _cells[_dataCells[index]], 0, Pod.BlockBytes);

    /// <summary>Gathers a block that is not gathered yet. There must be room.</summary>
    public void Add(int block, bool isNew, byte[] buffer, int offset)
    {
        _blocks[_count] = block;
        Replace(_count++, buffer, offset);
        NewBlocks += isNew ? 1 : 0;
    }

    /// <summary>Forgets the gathered blocks of a range. Comes before they are unmapped.</summary>
    public void Drop(int firstBlock, int endBlock)
    {
        NewBlocks -= CountNew(firstBlock, endBlock);
        for (int index = 0; index < _count; index++)
        {
            if (_blocks[index] >= firstBlock && _blocks[index] < endBlock)
            {
                _blocks[index] = DeadBlock;
            }
        }
    }

    public int CountNew(int firstBlock, int endBlock)
    {
        int count = 0;
        for (int index = 0; index < _count; index++)
        {
            int block = _blocks[index];
            count += block >= firstBlock && block < endBlock && tables.Map.EntryOf(block) == BlockMap.Unwritten ? 1 : 0;
        }

        return count;
    }

    /// <summary>Opens a group. With blocks gathered, it must be of the form that they were gathered for.</summary>
    public Outcome Open(Form form)
    {
        Close();
        Outcome outcome = opener.Open(form, out int group);
        if (outcome == Outcome.Done)
        {
            Group = group;
            NextBand = 0;
            _form = form;
            _dataCells = form.Layout.DataCells;
        }

        return outcome;
    }

    public void Close()
    {
        tables.Groups.MayHaveEmpty |= Group != NoGroup;
        Group = NoGroup;
    }

    /// <summary>Writes the gathered blocks, however few, as the next band. On failure they stay gathered.</summary>
    public Outcome Seal()
    {
        for (int attempt = 0; _count > 0; attempt++)
        {
            bank.BeforeWriting();
            Outcome outcome = !placer.IsWritable ? Outcome.TooFewChips
                : attempt == SealAttempts ? Outcome.WriteFailed
                : Group == NoGroup || attempt == SealAttempts / 2 || !writer.Begin(Group) ? Reopen()
                : Outcome.Done;
            if (outcome != Outcome.Done)
            {
                return outcome;
            }

            if (writer.Write(Group, NextBand++, _cells, _blocks, _count))
            {
                _count = NewBlocks = 0;
            }

            if (NextBand == _bands)
            {
                Close();
            }
        }

        EndsCollection = false;
        return Outcome.Done;
    }

    private Outcome Reopen()
    {
        Outcome outcome = Open(_form);
        return outcome == Outcome.Done && !writer.Begin(Group) ? Outcome.TooFewChips : outcome;
    }
}
