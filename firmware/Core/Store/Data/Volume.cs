using System;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;
using XorPod.Core.Store.Upkeep;

namespace XorPod.Core.Store.Data;

/// <summary>The block device: read, write, trim and flush.</summary>
internal sealed class Volume(
    Enclosure enclosure, ArrayTables tables, Journal journal, Log log, SlotReader reader, Committer committer, Collector collector, Losses losses, Mender mender)
{
    private readonly byte[] _slot = new byte[Slot.SizeBytes];
    private readonly BlockMap _map = tables.Map;
    private readonly Settings _settings = tables.Settings;

    public int SizeBlocks => _settings[Setting.SizeBlocks];

    public int UsedBlocks => _settings[Setting.UsedBlocks] + log.NewBlocks;

    public bool HasUnflushedWrites { get; private set; }

    /// <summary>Rises with each write and trim.</summary>
    public int Changes { get; private set; }

    public Outcome Read(int block, byte[] buffer, int offset)
    {
        if (block < 0 || block >= SizeBlocks)
        {
            return Outcome.OutOfRange;
        }

        int gathered = log.IndexOf(block);
        if (gathered != Log.NotGathered)
        {
            log.CopyOut(gathered, buffer, offset);
            return Outcome.Done;
        }

        int entry = _map.EntryOf(block);
        if (entry == BlockMap.Unwritten)
        {
            Array.Clear(buffer, offset, Pod.BlockBytes);
            return Outcome.Done;
        }

        int group = _map.GroupOf(entry);
        if (group >= 0 && reader.Read(group, _map.PositionOf(entry), _slot) && Slot.BlockOf(_slot) == block)
        {
            Array.Copy(_slot, 0, buffer, offset, Pod.BlockBytes);
            return Outcome.Done;
        }

        if (group >= 0)
        {
            losses.NoteUnrecoverable(group);
        }

        return Outcome.DataLost;
    }

    public Outcome Write(int block, byte[] buffer, int offset)
    {
        if (block < 0 || block >= SizeBlocks)
        {
            return Outcome.OutOfRange;
        }

        int gathered = log.IndexOf(block);
        bool isNew = gathered == Log.NotGathered && _map.EntryOf(block) == BlockMap.Unwritten;
        if (isNew && UsedBlocks >= tables.Target.CapacityBlocks)
        {
            return Outcome.Full;
        }

        Outcome outcome = gathered == Log.NotGathered ? collector.MakeRoom() : collector.AwaitTurnToGather();
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        // Awaiting the turn may have sealed the band that held the block.
        if (gathered == Log.NotGathered)
        {
            log.Add(block, isNew, buffer, offset);
        }
        else if (log.IsEmpty)
        {
            return Write(block, buffer, offset);
        }
        else
        {
            log.Replace(gathered, buffer, offset);
        }

        NoteChange();
        if (log.BandIsFull)
        {
            // If this fails the block stays gathered, and the next write or flush reports why.
            log.Seal();
        }

        return Outcome.Done;
    }

    public Outcome Trim(int firstBlock, int count)
    {
        if (firstBlock < 0 || count < 0 || count > SizeBlocks - firstBlock)
        {
            return Outcome.OutOfRange;
        }

        Outcome outcome = collector.AwaitTurn();
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        int end = firstBlock + count;
        log.Drop(firstBlock, end);
        NoteChange();
        for (int block = _map.NextUsed(firstBlock, end); block < end && outcome == Outcome.Done; block = _map.NextUsed(block, end))
        {
            enclosure.Bank.Beat();
            _map.Unmap(block);
            outcome = committer.Prepare();
        }

        return outcome;
    }

    public Outcome Flush()
    {
        // With nothing to store, a flush still pins what the mount found, if it can.
        if (!HasUnflushedWrites)
        {
            return journal.HasCommittedSinceMount || committer.Prepare() != Outcome.WriteFailed ? Outcome.Done : Outcome.WriteFailed;
        }

        Outcome outcome = collector.AwaitTurnToGather();
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        collector.TopUp();
        if ((outcome = log.Seal()) == Outcome.Done && (outcome = committer.Commit()) == Outcome.Done)
        {
            mender.CloseFreshGaps();
            HasUnflushedWrites = false;
        }

        return outcome;
    }

    public int CountUsed(int firstBlock, int count)
    {
        int first = Numbers.Max(firstBlock, 0);
        int end = first + Numbers.Min(count, SizeBlocks - first);
        int used = log.CountNew(first, end);
        for (int block = _map.NextUsed(first, end); block < end; block = _map.NextUsed(block + 1, end))
        {
            enclosure.Bank.Beat();
            used++;
        }

        return used;
    }

    private void NoteChange()
    {
        HasUnflushedWrites = true;
        Changes++;
    }
}
