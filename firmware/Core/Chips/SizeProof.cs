using System;
using XorPod.Core.Platform;

namespace XorPod.Core.Chips;

/// <summary>
/// Shows that a chip whose id and SFDP table disagree really has its <see cref="ChipPart.SizeBytes"/>: that its upper
/// half holds data, and is not the lower half over again. The chip's contents are left as they were.
/// </summary>
internal sealed class SizeProof(IChip chip, IClock clock, IChecksum checksum, IHeartbeat? heartbeat)
{
    private const int Places = 16;
    private const int ChunkBytes = 256;
    private const int PollMicroseconds = 500;
    private const int Erased = 0xFF;

    private readonly ChipPart _part = chip.Part;
    private readonly byte[] _chunk = new byte[ChunkBytes];
    private bool _failed;

    // Only a probe may talk to a chip that stayed busy.
    private bool _isStuck;

    /// <summary>True at once, with nothing sent, for a chip whose size is in no doubt.</summary>
    public bool Holds()
    {
        if (_part.TableSizeBytes == 0)
        {
            return true;
        }

        // The driver would not otherwise erase the trial's mark from a chip that wraps.
        _part.IsWrapGuardOff = true;
        bool holds = _part.SizeBytes >= 2 * _part.EraseBytes && Search() && !_failed;
        _part.IsWrapGuardOff = holds;
        return holds;
    }

    // Data that is the same in both halves shows nothing, and cannot be written over, so other places get their turn.
    private bool Search()
    {
        int blockBytes = _part.EraseBytes;
        int strideBytes = _part.SizeBytes / 2 / Places / blockBytes * blockBytes;
        for (int place = 0; place < Places && !_failed; place++)
        {
            int block = _part.SizeBytes - blockBytes - (place * strideBytes);
            int tail = block + blockBytes - ChunkBytes;
            uint found = CrcAt(tail);
            int fill = _chunk[0];
            if (found != CrcOfFill(fill))
            {
                // An address that no cell answers may read as noise, but not as the same noise twice.
                if (CrcAt(tail) == found && !ShowsBelow(tail, found))
                {
                    return true;
                }
            }
            else if (IsFilled(block, found))
            {
                return Trial(block, fill);
            }
        }

        return false;
    }

    /// <summary>Marks a block that holds one value throughout, which is all that must be remembered to restore it.</summary>
    private bool Trial(int block, int fill)
    {
        int tail = block + _part.EraseBytes - ChunkBytes;
        if (fill != Erased)
        {
            Erase(block);
        }

        for (int at = 0; at < ChunkBytes; at++)
        {
            _chunk[at] = (byte)at;
        }

        uint mark = checksum.Crc32(_chunk, 0, ChunkBytes);
        Program(tail);
        bool holds = CrcAt(tail) == mark && !ShowsBelow(tail, mark);

        Erase(block);
        uint filled = CrcOfFill(fill);
        for (int address = block; fill != Erased && address <= tail; address += ChunkBytes)
        {
            Program(address);
        }

        return IsFilled(block, filled) && holds;
    }

    // Every smaller power of two divides half the size. The table's size is the one other that the chip may have.
    private bool ShowsBelow(int address, uint crc) =>
        CrcAt(address - (_part.SizeBytes / 2)) == crc || (address >= _part.TableSizeBytes && CrcAt(address % _part.TableSizeBytes) == crc);

    private bool IsFilled(int block, uint crcOfChunk)
    {
        for (int offset = 0; offset < _part.EraseBytes; offset += ChunkBytes)
        {
            if (CrcAt(block + offset) != crcOfChunk)
            {
                return false;
            }
        }

        return !_failed;
    }

    private uint CrcAt(int address)
    {
        heartbeat?.Beat();
        _failed |= _isStuck || chip.Read(address, _chunk, 0, ChunkBytes) != ChipResult.Done;
        return checksum.Crc32(_chunk, 0, ChunkBytes);
    }

    /// <summary>Leaves the value in the whole chunk.</summary>
    private uint CrcOfFill(int value)
    {
        _chunk[0] = (byte)value;
        for (int filled = 1; filled < ChunkBytes; filled *= 2)
        {
            Array.Copy(_chunk, 0, _chunk, filled, filled);
        }

        return checksum.Crc32(_chunk, 0, ChunkBytes);
    }

    private void Erase(int block)
    {
        if (!_isStuck)
        {
            chip.StartErase(block, _part.EraseBytes);
            Await(_part.EraseLimitMicroseconds);
        }
    }

    private void Program(int address)
    {
        for (int done = 0; done < ChunkBytes && !_isStuck;)
        {
            done += chip.StartProgram(address + done, _chunk, done, ChunkBytes - done);
            Await(_part.ProgramLimitMicroseconds);
        }
    }

    private void Await(int limitMicroseconds)
    {
        ChipResult result = chip.Poll();
        for (int waited = 0; result == ChipResult.Busy && waited <= limitMicroseconds; waited += PollMicroseconds)
        {
            heartbeat?.Beat();
            clock.Wait(PollMicroseconds);
            result = chip.Poll();
        }

        _failed |= result != ChipResult.Done;
        _isStuck = result == ChipResult.Busy;
    }
}
