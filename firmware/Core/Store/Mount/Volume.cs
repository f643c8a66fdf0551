using System;
using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Condition;
using XorPod.Core.Store.Data;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>The block device: read, write and trim.</summary>
internal sealed class Volume(SocketBank bank, ArrayTables tables, Log log, SlotReader reader, ArrayCondition condition, Gate gate)
{
    private readonly byte[] _slot = new byte[Slot.SizeBytes];
    private readonly BlockMap _map = tables.Map;
    private readonly Settings _settings = tables.Settings;

    public int SizeBlocks => _settings[Setting.SizeBlocks];

    public int UsedBlocks => _settings[Setting.UsedBlocks] + log.NewBlocks;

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
            Array.Clear(buffer, offset, Slot.BlockBytes);
            return Outcome.Done;
        }

        int group = _map.GroupOf(entry);
        if (group >= 0 && reader.Read(group, _map.PositionOf(entry), _slot) && Slot.BlockOf(_slot) == block)
        {
            Array.Copy(_slot, 0, buffer, offset, Slot.BlockBytes);
            return Outcome.Done;
        }

        if (group >= 0)
        {
            condition.NoteUnrecoverable(group);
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

        Outcome outcome = gate.Begin(Intent.Write);
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        // Opening the gate may have sealed the band that held the block.
        if (gathered == Log.NotGathered || log.IsEmpty)
        {
            gathered = Log.NotGathered;
            outcome = gate.MakeRoom();
        }

        if (outcome == Outcome.Done)
        {
            log.Write(gathered, block, isNew, buffer, offset);
            gate.HostChanges++;
            if (log.BandIsFull)
            {
                // If this fails the block stays gathered, and the next write or flush reports why.
                log.Seal();
            }
        }

        return gate.End(outcome);
    }

    public Outcome Trim(int firstBlock, int count)
    {
        if (firstBlock < 0 || count < 0 || count > SizeBlocks - firstBlock)
        {
            return Outcome.OutOfRange;
        }

        Outcome outcome = gate.Begin(Intent.Trim);
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        int end = firstBlock + count;
        log.Drop(firstBlock, end);
        gate.HostChanges++;
        for (int block = _map.NextUsed(firstBlock, end); block < end && outcome == Outcome.Done; block = _map.NextUsed(block, end))
        {
            bank.Beat();
            _map.Unmap(block);
            outcome = gate.Continue();
        }

        return gate.End(outcome);
    }

    public int CountUsed(int firstBlock, int count)
    {
        long wantedEnd = (long)firstBlock + count;
        int first = Numbers.Max(firstBlock, 0);
        int end = wantedEnd < first ? first : (int)(wantedEnd < SizeBlocks ? wantedEnd : SizeBlocks);
        int used = log.CountNew(first, end);
        for (int block = _map.NextUsed(first, end); block < end; block = _map.NextUsed(block + 1, end))
        {
            bank.Beat();
            used++;
        }

        return used;
    }
}
